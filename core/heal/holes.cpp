#include "core/heal/holes.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/decisions/choose.h"
#include "core/geometry/failure.h"
#include "core/heal/chains.h"
#include "core/heal/classing.h"
#include "core/heal/patches.h"

namespace brepair::healing {
namespace {

class Closer {
public:
    Closer(Matching& matching, Record& record)
        : matching_(matching),
          record_(record),
          pieces_(piecesOf(matching.faceSet, record.input)),
          openings_(openingsOf(matching.faceSet, pieces_, record.input)),
          done_(openings_.size()),
          order_(openings_.size()) {
        for (const Meeting& meeting : matching.meetings)
            if (meeting.fate == Meeting::Fate::Separated || meeting.fate == Meeting::Fate::LeftWhole)
                for (const int r : meeting.stretches) parted_.insert(matching.faceSet.coedges[r].source);
        std::iota(order_.begin(), order_.end(), 0);
        std::ranges::stable_sort(order_, std::greater(), [&](int o) { return norm(openings_[o].area); });
    }

    /// Decides what to do with each piece, and drops those that are to go.
    void classify(double reach, bool fillHoles) {
        classes_ = classesOf(matching_.faceSet, record_.input, pieces_, plan(), reach);
        const bool anyStays = std::ranges::any_of(classes_, &stitching::Classing::stays);
        for (int p = 0; p < int(pieces_.all.size()); ++p) {
            const std::vector<Action> actions =
                actionsFor(classes_[p].kind, !pieces_.all[p].closed, fillHoles, anyStays);
            actions_.push_back(chosenAmong(actions, pieces_.all[p].id, record_.overrides));
            if (actions_.back() == Action::Discard) discard(p, actions);
        }
    }

    std::vector<Filling> fill() {
        for (const int o : order_) {
            const Opening& opening = openings_[o];
            const bool usual = actions_[opening.piece] == Action::Close && !isParted(opening);
            const bool asked = record_.overrides.says(opening.id, Action::Fill);
            if (isFree(o) && (usual || asked)) fillOne(o, asked);
        }
        for (int o = 0; o < int(openings_.size()); ++o)
            if (done_[o] == 0)
                leave(o, isFace(openings_[o].piece)   ? "it is the outline of a sheet"
                         : openings_[o].steps.empty() ? "it is not one simple loop"
                                                      : "it was not to be filled");
        return std::move(fillings_);
    }

private:
    bool isFace(int piece) const { return !classes_[piece].isBody() && actions_[piece] != Action::Close; }

    /// The openings that each patch would span, if it turned out sound.
    std::vector<Span> plan() {
        std::vector<Span> spans;
        for (const int o : order_) {
            if (done_[o] != 0) continue;
            std::vector<int> members = islandsOf(o);
            const int far = members.empty() ? farEndOf(o) : none;
            if (far != none) members.push_back(far);
            members.insert(members.begin(), o);
            Span& span = spans.emplace_back(Span{{}, far != none});
            for (const int member : members) {
                done_[member] = 1;
                span.openings.push_back(&openings_[member]);
                span.parted = span.parted || isParted(openings_[member]);
            }
        }
        std::ranges::fill(done_, 0);
        return spans;
    }

    bool isParted(const Opening& opening) const {
        return std::ranges::any_of(opening.coedges,
                                   [&](int r) { return parted_.contains(matching_.faceSet.coedges[r].source); });
    }

    bool isFree(int o) const {
        return done_[o] == 0 && !openings_[o].steps.empty() &&
               !record_.overrides.says(openings_[o].id, Action::Leave) &&
               std::ranges::all_of(openings_[o].coedges, [&](int r) { return matching_.faceSet.coedges[r].isOpen(); });
    }

    void discard(int p, const std::vector<Action>& actions) {
        const Pieces::Piece& piece = pieces_.all[p];
        const Place place = record_.placeOfFaces(matching_.faceSet, piece.faces);
        const int decision = record_.decide(piece.id, actions, classes_[p].reason, place.box.diagonal(), place);
        record_.outcome.decisions[decision].confidence = classes_[p].confidence;
        if (const auto fault = faultOf(classes_[p].kind)) record_.answers(*fault, classes_[p].reason);
        for (const int face : piece.faces) matching_.faceSet.drop(face);
        for (size_t o = 0; o < openings_.size(); ++o)
            if (openings_[o].piece == p) done_[o] = 1;
    }

    /// The loops that are holes in the plane that `outer` bounds, not counting those inside them.
    std::vector<int> islandsOf(int outer) const {
        std::vector<int> inside;
        for (int o = 0; o < int(openings_.size()); ++o)
            if (isFree(o) && !openings_[o].boundsFace() && openings_[outer].encloses(openings_[o])) inside.push_back(o);
        std::vector<int> islands;
        for (const int o : inside)
            if (std::ranges::none_of(inside, [&](int other) { return openings_[other].encloses(openings_[o]); }))
                islands.push_back(o);
        return islands;
    }

    /// A round hole in a flat face, or the coedge of a lone disc, is where a wall has gone that ends in another circle.
    int farEndOf(int o) const {
        const Opening& near = openings_[o];
        const auto axis = near.axis();
        int nearest = none;
        double least = Box::huge;
        for (int other = 0; axis && other < int(openings_.size()); ++other) {
            const Opening& far = openings_[other];
            const auto farAxis = other != o && isFree(other) ? far.axis() : std::nullopt;
            if (!farAxis || std::max(std::abs(near.fold), std::abs(far.fold)) < foldedCosine) continue;
            const auto [offset, height] = profileOf(*axis, farAxis->origin);
            const double precision = near.precision + far.precision;
            const double tilt =
                norm(cross(axis->direction, farAxis->direction)) * distance(far.points[0], farAxis->origin);
            if (offset > precision || tilt > precision || std::abs(height) <= precision || std::abs(height) >= least)
                continue;
            least = std::abs(height);
            nearest = other;
        }
        return nearest;
    }

    /// The first opening, and the others running against it.
    std::vector<Opening> loopsOf(const std::vector<int>& members) const {
        std::vector<Opening> loops;
        loops.reserve(members.size());
        for (const int o : members)
            loops.push_back(!loops.empty() && dot(openings_[o].area, loops[0].area) > 0 ? openings_[o].reversed()
                                                                                        : openings_[o]);
        return loops;
    }

    /// \param alone whether to cap it without regard to other openings.
    std::optional<SurfaceKind> patch(std::vector<int>& members, bool alone) {
        const int o = members[0];
        const std::vector<int> islands = alone ? std::vector<int>() : islandsOf(o);
        if (const int far = alone || !islands.empty() ? none : farEndOf(o); far != none) {
            if (const auto kind = addRoundPatch(loopsOf({o, far}), record_.input, matching_)) {
                members.push_back(far);
                return kind;
            }
        }
        // A face that is part of a body only by a wall that could not be made is not to be covered by its double.
        const bool asked = alone || record_.overrides.says(pieces_.all[openings_[o].piece].id, Action::Close);
        if (!asked && openings_[o].plane && openings_[o].boundsFace()) return {};
        members.insert(members.end(), islands.begin(), islands.end());
        if (const auto kind = addFlatPatch(loopsOf(members), matching_.faceSet)) return kind;
        if (const auto kind = addRoundPatch({openings_[o]}, record_.input, matching_)) return kind;
        return addSplinePatch(openings_[o], matching_.faceSet);
    }

    void fillOne(int o, bool alone) {
        std::vector<int> members{o};
        std::optional<SurfaceKind> kind;
        try {
            kind = patch(members, alone);
        } catch (const Standard_Failure& failure) {
            return leave(o, "OCCT refused a patch for it: " + describe(failure));
        }
        if (!kind) return leave(o, "no surface spans it");
        std::vector<int> coedges;
        for (const int member : members) {
            done_[member] = 1;
            coedges.insert(coedges.end(), openings_[member].coedges.begin(), openings_[member].coedges.end());
        }
        const int face = int(matching_.faceSet.faces.size()) - 1;
        Place place = record_.placeOfCoedges(matching_.faceSet, coedges);
        place.resultElements = {face};
        const double size = place.box.diagonal();
        const std::string what =
            fmt::format("a face is missing within {} edge{}", coedges.size(), coedges.size() == 1 ? "" : "s");
        const std::string reason = fmt::format("{}; a {} fits them", what, nameOf(*kind));
        const DecisionId& id = openings_[o].id;
        fillings_.push_back(
            {face, members.size() > 1
                       ? record_.decide(id, {Action::Bridge, Action::Fill, Action::Leave}, reason, size, place)
                       : record_.decide(id, {Action::Fill, Action::Leave}, reason, size, place)});
        record_.answers(FaultKind::Hole, what);
    }

    void leave(int o, const std::string& why) {
        const Opening& opening = openings_[o];
        done_[o] = 1;
        if (std::ranges::none_of(opening.coedges, [&](int r) { return matching_.faceSet.coedges[r].isOpen(); })) return;
        const Place place = record_.placeOfCoedges(matching_.faceSet, opening.coedges);
        const std::string what = fmt::format("a border of {} edge{} is open", opening.coedges.size(),
                                             opening.coedges.size() == 1 ? "" : "s");
        Decision& decision =
            record_.outcome
                .decisions[record_.decide(opening.id, {Action::Leave}, what + ": " + why, place.box.diagonal(), place)];
        if (!opening.steps.empty()) decision.alternatives = {{Action::Fill}};
        if (record_.overrides.says(opening.id, Action::Fill))
            record_.outcome.unapplied.push_back({opening.id, {Action::Fill}, why});
        const FaultKind kind = isFace(opening.piece) ? FaultKind::OpenSheet : FaultKind::Hole;
        record_.answers(kind, what);
        record_.remains(kind, what + ": " + why);
    }

    Matching& matching_;
    Record& record_;
    Pieces pieces_;
    std::vector<Opening> openings_;
    std::vector<char> done_;
    std::vector<int> order_;                    ///< The openings, the largest first.
    std::vector<stitching::Classing> classes_;  ///< For each piece, like the next.
    std::vector<Action> actions_;
    std::set<int> parted_;  ///< Uses of the input that the user keeps apart.
    std::vector<Filling> fillings_;
};

}  // namespace

std::vector<Filling> closeHoles(Matching& matching, double reach, bool fill, Record& record) {
    Closer closer(matching, record);
    closer.classify(reach, fill);
    return closer.fill();
}

void withdraw(const Filling& filling, const std::string& why, FaceSet& faceSet, Record& record) {
    faceSet.drop(filling.face);
    Decision& decision = record.outcome.decisions[filling.decision];
    decision.reason = "a hole stays open, since no sound patch fits it: " + why;
    if (decision.overridden) record.outcome.unapplied.push_back({decision.id, decision.chosen, decision.reason});
    decision.chosen = {Action::Leave};
    decision.alternatives.clear();
    decision.overridden = false;
    record.outcome.faults.push_back({FaultKind::Hole, decision.reason, decision.size, decision.place});
}

}  // namespace brepair::healing

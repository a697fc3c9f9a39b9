#include "core/heal/joining.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/heal/bodies.h"
#include "core/heal/canonical_faces.h"
#include "core/heal/holes.h"
#include "core/heal/joints.h"
#include "core/heal/parts.h"
#include "core/heal/pieces.h"
#include "core/heal/registration.h"
#include "core/heal/removals.h"

namespace brepair::healing {
namespace {

Action actionOf(SurfaceKind kind) {
    constexpr std::array actions{Action::Plane,  Action::Cylinder, Action::Cone,
                                 Action::Sphere, Action::Torus,    Action::Spline};
    return actions[size_t(kind)];
}

std::vector<Input::Face> facesOf(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape map;
    TopExp::MapShapes(shape, TopAbs_FACE, map);
    std::vector<Input::Face> faces;
    for (int f = 1; f <= map.Extent(); ++f) faces.push_back({TopoDS::Face(map(f)), f - 1});
    return faces;
}

bool hasGaps(const FaceSet& faceSet) {
    return std::ranges::any_of(faceSet.coedges,
                               [](const Coedge& coedge) { return coedge.mate != none && coedge.gap > closedGap; });
}

/// How far the curve of a coedge is from its own face, and its ends from their vertices.
double strayOf(const FaceSet& faceSet, const Coedge& coedge) {
    constexpr int steps = 47;
    const Face& face = faceSet.faces[coedge.face];
    double stray = 0;
    for (int i = 0; i <= steps; ++i) {
        const double t = std::lerp(coedge.first(), coedge.last(), double(i) / steps);
        stray = std::max(stray, distance(coedge.curve->Value(t).XYZ(), face.at(coedge.on(*face.surface, t))));
    }
    for (int k = 0; k < 2; ++k)
        stray = std::max(stray, distance(coedge.end(k), faceSet.corners[coedge.corners[k]].point));
    return stray;
}

/// Faces that share an edge count as meeting there. This gives them the gap that the edge hides, if that may be more
/// than `widest`, so that it is closed like any other.
void exposeHiddenGaps(double widest, FaceSet& faceSet) {
    for (int r = 0; r < std::ssize(faceSet.coedges); ++r) {
        Coedge& coedge = faceSet.coedges[r];
        if (coedge.kind != Coedge::Kind::Curve || coedge.mate < r) continue;
        Coedge& mate = faceSet.coedges[coedge.mate];
        if (const double gap = strayOf(faceSet, coedge) + strayOf(faceSet, mate);
            gap > std::max(widest / 2, coedge.gap))
            coedge.gap = mate.gap = gap;
    }
}

class Joiner {
public:
    Joiner(const TopoDS_Shape& shape, uint64_t salt, const HealOptions& options, const Overrides& overrides)
        : input_(readInput(facesOf(shape), salt)), options_(options), record_{input_, overrides} {}

    /// Matches the coedges, and again after each removal or registration, which may let more of them meet.
    void matchAndRegister(const Message_ProgressScope& scope) {
        constexpr int mostRegistrations = 3;
        // Each of two faces has come half of the way, but for the part of the error that they share.
        constexpr double furthestInReaches = 1.5;
        Removals removals(record_);
        FaceSet loose = input_.faceSet;
        for (int pass = 0, registrations = 0;; ++pass) {
            if (scope.UserBreak()) throw Cancelled();
            const size_t wereOpen = matching_.faceSet.openCoedges().size();
            matching_ = match(loose, input_, options_.tolerance, record_.overrides);
            // What met before the faces moved must meet again, however little is left of the other gaps.
            if (pass > 0 && matching_.faceSet.openCoedges().size() > wereOpen && matching_.reach < reach_)
                matchAgain(matching_, matching_.reach = reach_, input_, record_.overrides);
            if (pass == 0) record_.outcome.gaps = matching_.cracks;
            reach_ = std::max(reach_, matching_.reach);
            const bool repeats = removals.dropRepeats(matching_, loose);
            const bool registered =
                registrations < mostRegistrations && hasGaps(matching_.faceSet) &&
                !intersectsCleanly(matching_.faceSet) &&
                registerFaces(matching_.faceSet, options_.tolerance.value_or(furthestInReaches * reach_), loose);
            if (registered) ++registrations;
            if (!repeats && !registered && !removals.dropSlivers(matching_, loose)) return;
        }
    }

    void fill() { fillings_ = closeHoles(matching_, reach_, options_.fillHoles, record_); }

    void build(const Message_ProgressRange& progress) {
        if (options_.maxGap) exposeHiddenGaps(*options_.maxGap, matching_.faceSet);
        const auto found = findCanonical(matching_.faceSet, options_.tolerance, options_.canonical);
        auto wanted = found;
        for (size_t s = 0; s < wanted.size(); ++s)
            if (s >= input_.faces.size() || record_.overrides.says(regionOf(int(s)), Action::Spline)) wanted[s].reset();
        FaceDraft draft(matching_.faceSet, wanted, options_.canonical, [&](int face, const std::string& why) {
            const auto filling = std::ranges::find(fillings_, face, &Filling::face);
            if (filling != fillings_.end()) withdraw(*filling, why, matching_.faceSet, record_);
            return filling != fillings_.end();
        });
        Memo own;
        built_ = draft.facesOf(draft.settle(options_.memo != nullptr ? *options_.memo : own, {}, progress));
        faceSet_ = draft.faceSet();
        for (int s = 0; s < int(input_.faces.size()); ++s)
            recordFace(
                s, found[s], wanted[s] && !draft.isCanonical(s),
                (input_.faces[s].mended ? "; its wires were invalid, and were mended" : "") + draft.wordingOf(s));
    }

    Outcome finish() {
        Outcome& outcome = record_.outcome;
        recordBorders(record_);
        recordSeams(matching_, faceSet_, built_, record_);
        std::vector<TopoDS_Shape> bodies = bodiesOf(faceSet_, built_, record_);
        recordFailures(bodies);
        outcome.shape = bodies.size() == 1 ? bodies.front() : compoundOf(bodies);
        linkResults(faceSet_, built_, record_);
        outcome.reference = reference();
        outcome.tolerance = tolerance();
        std::ranges::move(matching_.unapplied, std::back_inserter(outcome.unapplied));
        const Pieces pieces = piecesOf(input_.faceSet, input_);
        outcome.inputPieces.assign(input_.faces.size() + input_.refused.size(), none);
        for (size_t s = 0; s < input_.faces.size(); ++s)
            outcome.inputPieces[input_.faces[s].element] = pieces.pieceOf[s];
        return std::move(outcome);
    }

private:
    DecisionId regionOf(int face) const { return {DecisionKind::Region, input_.faces[face].hash}; }

    /// A face has a decision of its own if it could be analytic, or took a fallback.
    void recordFace(int s, const std::optional<Canonical>& canonical, bool restored, const std::string& fallbacks) {
        if (!canonical && fallbacks.empty()) return;
        const Place place = record_.placeOfFaces(input_.faceSet, {s});
        if (!canonical) {
            record_.decide(regionOf(s), {actionOf(surfaceOf(faceSet_, s).kind)}, "a face of the input" + fallbacks, 0,
                           place);
            return;
        }
        const auto& [surface, error] = *canonical;
        record_.decide(
            regionOf(s), restored ? std::vector{Action::Spline} : std::vector{actionOf(surface.kind), Action::Spline},
            fmt::format("a free-form face lies within {:.2g} mm of a {}{}", error, nameOf(surface.kind), fallbacks),
            error, place);
    }

    /// A face that could not be read or built at all is passed on as it came.
    void recordFailures(std::vector<TopoDS_Shape>& bodies) {
        for (int s = 0; s < int(input_.faces.size()); ++s) {
            if (built_.faces[s].failure.empty()) continue;
            const Place place = record_.placeOfFaces(faceSet_, {s});
            record_.outcome.faults.push_back({FaultKind::InvalidShape,
                                              "a face could not be joined soundly: " + built_.faces[s].failure,
                                              place.box.diagonal(), place});
            if (built_.faces[s].shape.IsNull()) bodies.push_back(input_.faces[s].shape);
        }
        for (const Input::Face& face : input_.refused) bodies.push_back(face.shape);
        for (std::vector<Fault>* faults : {&record_.outcome.faults, &record_.outcome.found})
            faults->insert(faults->end(), input_.faults.begin(), input_.faults.end());
    }

    TopoDS_Shape reference() const {
        std::vector<TopoDS_Shape> faces;
        for (size_t s = 0; s < faceSet_.faces.size(); ++s)
            if (!faceSet_.faces[s].dropped)
                faces.push_back(s < input_.faces.size() ? input_.faces[s].mended.value_or(input_.faces[s].shape)
                                                        : built_.faces[s].shape);
        for (const Input::Face& face : input_.refused) faces.push_back(face.shape);
        return compoundOf(faces);
    }

    /// A face may move as a whole, and then its edges by a few times what is left of their gaps.
    double tolerance() const {
        constexpr double edgeInGaps = 3;
        double furthest = reach_;
        for (const Coedge& coedge : faceSet_.coedges)
            furthest = std::max(furthest, 1.1 * faceSet_.faces[coedge.face].moved + edgeInGaps * coedge.gap);
        return furthest;
    }

    const Input input_;
    const HealOptions& options_;
    Record record_;
    Matching matching_;
    double reach_ = 0;  ///< The widest of any matching.
    std::vector<Filling> fillings_;
    FaceSet faceSet_;  ///< As it was built.
    Built built_;
};

}  // namespace

Outcome joinFaces(const TopoDS_Shape& shape, uint64_t salt, const HealOptions& options, const Overrides& overrides,
                  const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, 3);
    Joiner joiner(shape, salt, options, overrides);
    joiner.matchAndRegister(scope);
    scope.Next();
    joiner.fill();
    scope.Next();
    joiner.build(scope.Next());
    return joiner.finish();
}

bool hasFreeForms(const TopoDS_Shape& shape) {
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        if (BRepAdaptor_Surface(TopoDS::Face(face.Current()), false).GetType() > GeomAbs_Torus) return true;
    for (TopExp_Explorer edge(shape, TopAbs_EDGE); edge.More(); edge.Next())
        if (!BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())) &&
            BRepAdaptor_Curve(TopoDS::Edge(edge.Current())).GetType() > GeomAbs_Parabola)
            return true;
    return false;
}

}  // namespace brepair::healing

#include "core/repair/output.h"

#include <algorithm>
#include <map>
#include <utility>

namespace brepair::repairing {
namespace {

class Joiner {
public:
    Joiner(const Shells& shells, const Soup& soup, const Overrides& overrides, Record& record)
        : shells_(shells),
          soup_(soup),
          overrides_(overrides),
          record_(record),
          outcome_(record.outcome),
          listedIn_(soup.inputs.size(), -1) {}

    void add(const Piece& piece, Member* member) {
        const int index = int(outcome_.decisions.size());
        record_.add({described(piece, index), faultOf(piece.kind)});
        if (member == nullptr) return;
        const Body* body = member->body;
        for (const Piece::Opening& opening : piece.openings)
            record_.add(
                {opening.decision, piece.kind == PieceClass::Filled ? std::optional(FaultKind::Hole) : std::nullopt});
        orient(*member);
        member->firstTriangle = mesh_.triangleCount();
        addTriangles(body->surface, member->inward != member->origin.negative, index);
        for (const Finding& finding : body->findings) record_.add(finding);
        addFaults(piece, *body, index);
    }

    void reserve(const std::vector<Member>& members) {
        size_t triangles = 0;
        for (const Member& member : members) triangles += member.body->surface.mesh.triangles.size();
        mesh_.triangles.reserve(triangles);
    }

    Mesh mesh() && { return std::move(mesh_); }

private:
    Decision described(const Piece& piece, int index) {
        Decision decision = piece.decision;
        for (const Piece::Member& member : piece.members)
            for (const Facet& facet : shells_[member.shell]->surface.facets)
                if (std::exchange(listedIn_[facet.source], index) != index)
                    decision.place.inputElements.push_back(soup_.inputs[facet.source]);
        for (const Piece::Opening& opening : piece.openings)
            std::ranges::copy(opening.decision.place.lines, std::back_inserter(decision.place.lines));
        return decision;
    }

    void orient(const Member& member) {
        const Piece& piece = *member.piece;
        const Body& body = *member.body;
        const DecisionId id = orientationIdOf(piece);
        const bool inward = member.inward;
        const bool isNested = member.host >= 0;
        Decision decision{.id = id,
                          .chosen = {inward ? Action::Inward : Action::Outward},
                          .alternatives = {{inward ? Action::Outward : Action::Inward}},
                          .size = body.box.diagonal(),
                          .place = {piece.decision.place.point, body.box}};
        decision.overridden = overrides_.says(id, decision.chosen.action);
        std::vector<int>& turned = decision.place.inputElements;
        size_t read = 0;
        for (const Facet& facet : body.surface.facets) {
            read += size_t(facet.source >= 0);
            if (facet.source >= 0 && facet.turned != inward) turned.push_back(soup_.inputs[facet.source]);
        }
        // A shell inside another that the input has facing outwards may be an insert, not a void.
        const bool doubtful = !body.closed || (isNested && 2 * turned.size() > read);
        std::ranges::sort(turned);
        turned.erase(std::unique(turned.begin(), turned.end()), turned.end());
        decision.confidence = doubtful ? 0.5 : 1;
        decision.reason = !body.closed    ? "an open shell, whose outside is taken from the input"
                          : member.isVoid ? "a void within a body"
                          : isNested      ? "a body within another, or within its void"
                                          : "the outside of a body";
        if (member.isVoid && doubtful && !decision.overridden) {
            const Vec3& at = decision.place.point;
            outcome_.warnings.push_back(fmt::format(
                "the shell at {:.6g} {:.6g} {:.6g} faces outwards, but lies inside a body and was taken for a void",
                at.X(), at.Y(), at.Z()));
        }
        if (!turned.empty())
            decision.reason += fmt::format("; {} faced the other way", counted(turned.size(), "triangle"));
        const bool wasWrong = !turned.empty();
        record_.add({std::move(decision), wasWrong ? std::optional(FaultKind::Flipped) : std::nullopt});
        if (body.closed && inward && !isNested)
            outcome_.faults.push_back({FaultKind::Flipped,
                                       "a shell faces inwards, as asked, with no body round it",
                                       body.box.diagonal(),
                                       {piece.decision.place.point, body.box}});
    }

    /// The decisions on the holes of a piece follow that on the piece, which is at `index`.
    void addTriangles(const LinkedMesh& surface, bool inward, int index) {
        const int base = mesh_.pointCount();
        mesh_.points.insert(mesh_.points.end(), surface.mesh.points.begin(), surface.mesh.points.end());
        for (int t = 0; t < surface.mesh.triangleCount(); ++t) {
            const auto [a, b, c] = surface.mesh.triangles[t];
            const int source = surface.facets[t].source;
            outcome_.decisions[index].place.resultElements.push_back(mesh_.triangleCount());
            if (source < 0) outcome_.decisions[index - source].place.resultElements.push_back(mesh_.triangleCount());
            mesh_.triangles.push_back({base + a, base + (inward ? c : b), base + (inward ? b : c)});
        }
        outcome_.resultPieces.resize(mesh_.triangles.size(), index);
        for (int v = 0; v < surface.mesh.pointCount(); ++v)
            for (int home = surface.firstHome[v]; home >= 0; home = surface.homes[home].next)
                if (squaredDistance(surface.homes[home].point, surface.mesh.points[v]) > 0)
                    outcome_.shifts.push_back({surface.homes[home].point, surface.mesh.points[v]});
    }

    void addFaults(const Piece& piece, const Body& body, int index) {
        auto addFault = [&](FaultKind kind, const Decision& decision, std::string description) {
            outcome_.faults.push_back({kind, std::move(description), decision.size, decision.place});
        };
        outcome_.faults.insert(outcome_.faults.end(), body.faults.begin(), body.faults.end());
        const Decision& decision = outcome_.decisions[index];
        if (!body.closed && std::ranges::any_of(body.surface.facets, &Facet::oneSided))
            addFault(FaultKind::NonOrientable, decision, "a one-sided sheet, which was cut and stays open");
        const auto cause = faultOf(piece.kind);
        if (cause && (!body.closed || cause == FaultKind::ZeroVolume))
            return addFault(*cause, decision, decision.reason);
        if (cause && piece.flat)
            addFault(FaultKind::ZeroVolume, decision, "a flat sheet, which has no inside though it was closed");
        for (const Piece::Opening& opening : piece.openings)
            if (opening.decision.chosen.action == Action::Leave)
                addFault(FaultKind::Hole, opening.decision, opening.decision.reason + ", left open");
    }

    const Shells& shells_;
    const Soup& soup_;
    const Overrides& overrides_;
    Record& record_;
    Outcome& outcome_;
    std::vector<int> listedIn_;  ///< For each triangle of the soup, the last decision that lists it.
    Mesh mesh_;
};

}  // namespace

std::vector<Member> membersOf(const std::vector<Piece>& pieces, const std::vector<const Body*>& bodies,
                              const Soup& soup) {
    // The bodies that are made of several parts, as of an object for each face, are one part together.
    constexpr int pooled = -1;
    std::vector<Member> members;
    for (size_t p = 0; p < pieces.size(); ++p) {
        if (bodies[p] == nullptr) continue;
        std::map<int, double> areas{{0, 0}};  // By run.
        const LinkedMesh& surface = bodies[p]->surface;
        for (int t = 0; t < surface.mesh.triangleCount() && soup.runs.size() > 1; ++t)
            if (const int source = surface.facets[t].source; source >= 0)
                areas[runOf(soup.runs, soup.inputs[source])] += norm(surface.mesh.areaVector(t));
        const int run = std::ranges::max_element(areas, {}, [](const auto& entry) { return entry.second; })->first;
        MeshPart& origin = members.emplace_back(Member{&pieces[p], bodies[p], run, soup.runs[run]}).origin;
        for (const auto& [other, area] : areas)
            if (area > 0 && soup.runs[other].part != soup.runs[run].part)
                origin = {.part = pooled, .item = origin.item};
    }
    return members;
}

Mesh joinBodies(const std::vector<Piece>& pieces, std::vector<Member>& members, const Shells& shells, const Soup& soup,
                const Overrides& overrides, Record& record) {
    Joiner joiner(shells, soup, overrides, record);
    joiner.reserve(members);
    auto next = members.begin();
    for (const Piece& piece : pieces)
        joiner.add(piece, next != members.end() && next->piece == &piece ? &*next++ : nullptr);
    return std::move(joiner).mesh();
}

}  // namespace brepair::repairing

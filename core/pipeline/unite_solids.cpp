#include "core/pipeline/unite_solids.h"

#include <BRepAlgoAPI_Fuse.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/audit/audit.h"
#include "core/audit/interference.h"
#include "core/audit/stopping.h"
#include "core/audit/validity.h"
#include "core/decisions/choose.h"
#include "core/geometry/disjoint_sets.h"
#include "core/geometry/failure.h"
#include "core/heal/parts.h"

namespace brepair {
namespace {

struct Fusion {
    TopoDS_Shape shape;
    Handle(BRepTools_History) history;
    std::string failure;  ///< Empty if it succeeded.
};

Fusion fused(const std::vector<TopoDS_Shape>& solids) {
    TopTools_ListOfShape first;
    TopTools_ListOfShape others;
    for (const TopoDS_Shape& solid : solids) (first.IsEmpty() ? first : others).Append(solid);
    try {
        BRepAlgoAPI_Fuse fuse;
        fuse.SetArguments(first);
        fuse.SetTools(others);
        fuse.SetNonDestructive(true);
        fuse.Build();
        if (!fuse.IsDone()) return {.failure = "OCCT cannot fuse them"};
        fuse.SimplifyResult();
        const Audit result = audit(fuse.Shape());
        // A Boolean that fails may still give a valid solid, with an operand missing.
        constexpr double volumeDoubt = 1e-3;
        const bool holdsAll = std::ranges::all_of(solids, [&](const TopoDS_Shape& solid) {
            return audit(solid).volume <= result.volume * (1 + volumeDoubt);
        });
        if (!result.closed || !result.valid || !holdsAll) return {.failure = "OCCT's fusion of them is not sound"};
        return {fuse.Shape(), fuse.History()};
    } catch (const Standard_Failure& failure) {
        return {.failure = describe(failure)};
    }
}

/// Solids that are in contact.
struct Cluster {
    std::vector<int> solids;
    Vec3 point;
    bool overlaps = false;
};

template <class Accepts>
std::map<int, Cluster> clustersOf(const std::vector<SolidContact>& contacts, int count, const Accepts& accepts) {
    DisjointSets sets(count);
    for (const SolidContact& contact : contacts)
        if (accepts(contact)) sets.unite(contact.solids[0], contact.solids[1]);
    std::map<int, Cluster> clusters;
    for (const SolidContact& contact : contacts) {
        if (contact.solids[0] == contact.solids[1] || !accepts(contact)) continue;
        clusters.try_emplace(sets.find(contact.solids[0]), Cluster{{}, contact.point}).first->second.overlaps |=
            contact.overlaps;
    }
    for (int s = 0; s < count; ++s)
        if (const auto cluster = clusters.find(sets.find(s)); cluster != clusters.end())
            cluster->second.solids.push_back(s);
    return clusters;
}

}  // namespace

Outcome uniteSolids(const TopoDS_Shape& shape, const std::vector<int>& parts, std::optional<bool> unite, uint64_t salt,
                    const Overrides& overrides, const Message_ProgressRange& progress) {
    Outcome outcome{shape, new BRepTools_History};
    TopTools_IndexedMapOfShape solids;
    TopExp::MapShapes(shape, TopAbs_SOLID, solids);
    if (solids.Extent() < 2) return outcome;
    auto isWanted = [&](const SolidContact& contact) {
        return unite.value_or(false) || (contact.overlaps && parts[contact.faces[0]] == parts[contact.faces[1]]);
    };

    std::vector<TopoDS_Shape> bodies(solids.cbegin(), solids.cend());
    for (const auto& [first, cluster] : clustersOf(contactsOfSolids(shape, progress), solids.Extent(), isWanted)) {
        stopIfAsked(progress);
        std::vector<TopoDS_Shape> members;
        Decision& decision = outcome.decisions.emplace_back(Decision{{DecisionKind::Union, scramble(salt)}});
        for (const int s : cluster.solids) {
            members.push_back(bodies[s]);
            decision.id.hash += scramble(s);
            decision.place.box.add(boundsOf(bodies[s]));
        }
        decision.place.point = cluster.point;
        decision.place.lines = edgesOf(decision.place.box);
        decision.size = decision.place.box.diagonal();
        decision.reason =
            fmt::format("{} solids {}", members.size(), cluster.overlaps ? "overlap" : "touch along a wall");
        using enum Action;
        choose(decision, unite.value_or(true) ? std::array{Unite, Separate} : std::array{Separate, Unite}, overrides);
        if (decision.chosen.action != Unite) continue;

        const Fusion fusion = fused(members);
        if (!fusion.failure.empty()) {
            decision.reason += ", and stay apart since " + fusion.failure;
            std::swap(decision.chosen, decision.alternatives.front());
            decision.confidence = 0.2;
            if (std::exchange(decision.overridden, false))
                outcome.unapplied.push_back({decision.id, {Unite}, fusion.failure});
            outcome.warnings.push_back(decision.reason);
            continue;
        }
        for (const int s : cluster.solids) bodies[s].Nullify();
        for (TopExp_Explorer solid(fusion.shape, TopAbs_SOLID); solid.More(); solid.Next())
            bodies.push_back(solid.Current());
        outcome.history->Merge(fusion.history);
        outcome.buriesReference = true;
    }
    if (!outcome.buriesReference) return outcome;

    std::erase_if(bodies, [](const TopoDS_Shape& body) { return body.IsNull(); });
    for (const auto& [type, owner] : {std::pair(TopAbs_SHELL, TopAbs_SOLID), std::pair(TopAbs_FACE, TopAbs_SHELL)})
        for (TopExp_Explorer sheet(shape, type, owner); sheet.More(); sheet.Next()) bodies.push_back(sheet.Current());
    outcome.shape = bodies.size() == 1 ? bodies.front() : compoundOf(bodies);
    return outcome;
}

}  // namespace brepair

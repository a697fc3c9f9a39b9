#include "core/repair/uniting.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/mesh/mesh_shape.h"
#include "core/repair/mesh_boolean.h"

namespace brepair::repairing {
namespace {

/// Whether a point is in the material of any item. A shell holds what it winds round in either sense.
bool isMaterial(const std::vector<Member>& members, const Windings& windings) {
    std::map<int, std::array<int, 2>> items;  // How deep in the positive volumes of each, and in the negative.
    for (const auto& [m, winding] : windings)
        if (winding != 0) items[members[m].origin.item][int(members[m].origin.negative)] += members[m].inward ? -1 : 1;
    return std::ranges::any_of(items, [](const auto& item) { return item.second[0] > 0 && item.second[1] <= 0; });
}

std::vector<int> trianglesOf(const Member& member) {
    std::vector<int> triangles(member.body->surface.mesh.triangles.size());
    std::iota(triangles.begin(), triangles.end(), member.firstTriangle);
    return triangles;
}

/// A shell that is no thicker than this, in mm, is a crumb beside `body`.
double crumbOf(const MeshShell& body) {
    constexpr double shareOfSize = 2e-4;
    constexpr double shareOfThickness = 0.01;
    return std::min(shareOfSize * body.box.diagonal(), shareOfThickness * 2 * std::abs(body.volume) / body.area);
}

/// The `source` of each facet is a triangle of the mesh of all bodies.
std::optional<BooleanResult> resultOf(const Union& set, const std::vector<Member>& members,
                                      const Neighbours& neighbours, const Precision& precision,
                                      const Message_ProgressScope& progress) {
    Mesh operand;
    std::vector<int> memberOf;
    std::vector<int> sources;
    for (const std::vector<int>& some : {set.members, set.negatives}) {
        for (const int m : some) {
            append(operand, subMeshOf(neighbours.mesh, neighbours.shells[m].triangles));
            memberOf.resize(operand.triangles.size(), m);
            std::ranges::copy(trianglesOf(members[m]), std::back_inserter(sources));
        }
    }
    auto result = booleanOf(
        operand, memberOf, [&](const Windings& windings) { return isMaterial(members, windings); }, precision,
        hairsMoved * neighbours.hair, progress);
    if (!result) return {};
    for (Facet& facet : result->surface.facets) facet.source = sources[facet.source];
    // What pressing has left of the crevices between walls, and the crumbs that a shallow fold breaks off.
    if (result->crossings.empty())
        dropThinShells(result->surface, std::max(neighbours.moved, crumbOf(neighbours.shells[set.largest])));
    return result;
}

/// \param sources for each triangle of the result, that of the `count` which the outcome names now.
void renumber(const std::vector<int>& sources, int count, Outcome& outcome) {
    std::vector<std::vector<int>> pieces(count);
    std::vector<int> resultPieces;
    for (int t = 0; t < int(sources.size()); ++t) {
        pieces[sources[t]].push_back(t);
        resultPieces.push_back(outcome.resultPieces[sources[t]]);
    }
    outcome.resultPieces = std::move(resultPieces);
    for (Decision& decision : outcome.decisions)
        for (const int t : std::exchange(decision.place.resultElements, {}))
            std::ranges::copy(pieces[t], std::back_inserter(decision.place.resultElements));
}

}  // namespace

Mesh makeUnions(Mesh bodies, const std::vector<Member>& members, Neighbours neighbours,
                const std::vector<Union>& unions, const Precision& precision, Outcome& outcome,
                const Message_ProgressScope& progress) {
    auto labelUpTo = [&](size_t count, const Member& owner) {
        outcome.resultRuns.resize(count, owner.run);
        outcome.resultParts.resize(count, owner.origin.part);
    };
    auto isNegative = [](const Member& member) { return member.origin.negative; };
    std::vector<int> owners(members.size());
    for (const Union& set : unions)
        for (const int m : set.members) owners[m] = set.largest;
    if (std::ranges::none_of(unions, &Union::cuts) && std::ranges::none_of(members, isNegative) &&
        neighbours.apart.empty()) {
        for (size_t m = 0; m < members.size(); ++m)
            labelUpTo(members[m].firstTriangle + members[m].body->surface.mesh.triangles.size(), members[owners[m]]);
        return bodies;
    }

    if (neighbours.walls && !neighbours.walls->weaving().empty()) {
        std::erase_if(neighbours.apart, [&](const ShellPair& pair) {
            return owners[pair.first] == owners[pair.second] &&
                   std::ranges::find(unions, owners[pair.first], &Union::largest)->cuts;
        });
        neighbours.moved = neighbours.walls->settle(neighbours.apart, neighbours.mesh);
    }
    outcome.tolerance += neighbours.moved + hairsMoved * neighbours.hair;

    Mesh united;
    std::vector<int> sources;
    for (const Union& set : unions) {
        const Member& largest = members[set.largest];
        const auto result = set.cuts ? resultOf(set, members, neighbours, precision, progress) : std::nullopt;
        if (result) {
            append(united, result->surface.mesh);
            for (const Facet& facet : result->surface.facets) sources.push_back(facet.source);
            std::ranges::move(faultsOf(result->surface.mesh, result->crossings), std::back_inserter(outcome.faults));
        } else {
            if (set.cuts)
                outcome.faults.push_back({FaultKind::Intersection,
                                          "bodies intersect, and stay as they are since their union does not close",
                                          largest.body->box.diagonal(),
                                          {largest.piece->decision.place.point, largest.body->box}});
            for (const int m : set.members) {
                const std::vector<int> triangles = trianglesOf(members[m]);
                Mesh own = subMeshOf(bodies, triangles);
                if (std::ranges::any_of(neighbours.apart,
                                        [m](const ShellPair& pair) { return pair.first == m || pair.second == m; })) {
                    own = subMeshOf(neighbours.mesh, neighbours.shells[m].triangles);
                    for (Vec3& point : own.points) point = precision.rounded(point);
                    for (auto& corners : own.triangles)
                        if (members[m].inward) std::swap(corners[1], corners[2]);
                }
                append(united, own);
                sources.insert(sources.end(), triangles.begin(), triangles.end());
            }
        }
        labelUpTo(sources.size(), largest);
    }
    renumber(sources, bodies.triangleCount(), outcome);
    outcome.uncut = {shapeOf(bodies), std::move(sources)};
    return united;
}

}  // namespace brepair::repairing

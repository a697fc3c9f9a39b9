#include "core/repair/mesh_boolean.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/mesh/adjacency.h"
#include "core/mesh/shells.h"
#include "core/repair/degenerate.h"
#include "core/repair/sheets.h"
#include "core/repair/untangle.h"

namespace brepair::repairing {
namespace {

/// Each round leaves a few crossings in a hundred, so more would rarely help.
constexpr int mostRounds = 4;

/// One vertex for each fan, where bodies that touch along an edge are each closed on themselves.
std::optional<LinkedMesh> linked(Boundary boundary) {
    auto [partners, crowded, oriented] = sharedEdgesOf(boundary.mesh);
    LinkedMesh surface{{std::move(boundary.mesh), std::move(partners)}};
    surface.firstHome.assign(surface.mesh.points.size(), -1);
    for (const int source : boundary.sources) surface.facets.push_back({source});
    for (const std::vector<int>& fan : crowded) pairAcrossMaterial(surface, fan, false, true, 0);
    if (!oriented || std::ranges::count(surface.twins, -1) > 0) return {};
    return compacted(surface);
}

/// Rounds the points, and mends the triangles that have no area or that cross. \returns those that still cross.
std::vector<TrianglePair> settle(LinkedMesh& surface, const Precision& precision, double reach,
                                 const Message_ProgressScope& progress) {
    for (Vec3& point : surface.mesh.points) point = precision.rounded(point);
    dropThinShells(surface, reach);
    Editor editor(surface);
    removeDegenerate(editor, precision, reach);
    surface = compacted(surface);
    separateDoubleEdges(surface, precision);
    surface = compacted(surface);

    std::shared_ptr<CrossingSurvey> survey;
    CrossingFinder finder(surface, survey);
    if (finder.pairs().empty()) return {};
    Editor untangler(surface);
    untangle(untangler, finder, finder.pairs(), true, precision, reach, progress);
    surface = compacted(surface);
    return TriangleTree(surface.mesh, surface.twins).crossingPairs();
}

void snapCorners(Mesh& mesh, const std::vector<TrianglePair>& crossings, const Precision& precision, double reach) {
    if (reach <= 0) return;
    const double cell = std::exp2(std::floor(std::log2(reach / 2)));
    auto snapped = [&](double x) { return std::round(x / cell) * cell; };
    for (const TrianglePair& pair : crossings) {
        for (const int t : pair) {
            for (const int vertex : mesh.triangles[t]) {
                Vec3& point = mesh.points[vertex];
                point = precision.rounded({snapped(point.X()), snapped(point.Y()), snapped(point.Z())});
            }
        }
    }
}

std::optional<BooleanResult> oneRound(const Mesh& shells, const std::vector<int>& shellOf, const IsMaterial& isMaterial,
                                      const Precision& precision, double reach, const Message_ProgressScope& progress) {
    const Arrangement arrangement = arrangementOf(shells, TriangleTree(shells).crossingPairs(), progress);
    std::optional<LinkedMesh> surface = linked(extractBoundary(shells, shellOf, arrangement, isMaterial, progress));
    if (!surface) return {};
    BooleanResult result{std::move(*surface)};
    result.crossings = settle(result.surface, precision, reach, progress);
    return result;
}

}  // namespace

void dropThinShells(LinkedMesh& surface, double thickness) {
    for (const MeshShell& shell : shellsOf(surface.mesh, surface.twins))
        if (2 * std::abs(shell.volume) <= thickness * shell.area)
            for (const int t : shell.triangles) surface.removeTriangle(t);
    surface = compacted(surface);
}

std::optional<BooleanResult> booleanOf(const Mesh& shells, const std::vector<int>& shellOf,
                                       const IsMaterial& isMaterial, const Precision& precision, double reach,
                                       const Message_ProgressScope& progress) {
    auto isWoundRound = [](const Windings& windings) { return !windings.empty() && windings.begin()->second > 0; };
    std::optional<BooleanResult> result = oneRound(shells, shellOf, isMaterial, precision, reach, progress);
    for (int round = 1; round < mostRounds && result && !result->crossings.empty(); ++round) {
        Mesh snapped = result->surface.mesh;
        snapCorners(snapped, result->crossings, precision, reach);
        auto next =
            oneRound(snapped, std::vector<int>(snapped.triangles.size()), isWoundRound, precision, reach, progress);
        if (!next) break;
        for (Facet& facet : next->surface.facets) facet.source = result->surface.facets[facet.source].source;
        result = std::move(next);
    }
    return result;
}

}  // namespace brepair::repairing

#include "core/audit/mesh_audit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/audit/stopping.h"
#include "core/geometry/disjoint_sets.h"
#include "core/geometry/parallel.h"
#include "core/geometry/single_precision.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/shells.h"

namespace brepair {
namespace {

/// One defect for all the triangles that are lower than the noise of their coordinates.
void findDegenerate(const Mesh& mesh, std::vector<Defect>& defects) {
    const double resolution = resolutionOf(boxOf(mesh));
    const std::vector<int> flat =
        indicesWhere(mesh.triangleCount(), [&](int t) { return heightOf(mesh, t) <= resolution; });
    if (flat.empty()) return;
    defects.push_back({DefectKind::Degenerate, fmt::format("{} triangles have no area", flat.size()), resolution,
                       mesh.centroid(flat.front()), boxOf(mesh, flat.front())});
}

/// One defect for each connected run of edges of one kind that lack a twin.
std::vector<Defect> findUnpairedEdges(const Mesh& mesh, const std::vector<int>& twins) {
    std::map<std::pair<int, int>, int> uses;
    for (int h = 0; h < int(twins.size()); ++h)
        if (twins[h] < 0) ++uses[{std::min(mesh.from(h), mesh.to(h)), std::max(mesh.from(h), mesh.to(h))}];
    if (uses.empty()) return {};

    std::vector<Defect> defects;
    for (const bool open : {true, false}) {
        DisjointSets sets(mesh.points.size());
        for (const auto& [edge, count] : uses)
            if ((count == 1) == open) sets.unite(edge.first, edge.second);
        std::map<int, std::pair<int, Box>> runs;
        for (const auto& [edge, count] : uses) {
            if ((count == 1) != open) continue;
            auto& [edges, box] = runs[sets.find(edge.first)];
            ++edges;
            box.add(mesh.points[edge.first]);
            box.add(mesh.points[edge.second]);
        }
        for (const auto& [vertex, run] : runs) {
            const auto& [edges, box] = run;
            defects.push_back({open ? DefectKind::Open : DefectKind::NonManifold,
                               open ? fmt::format("the mesh is open along a border of {} edges", edges)
                                    : fmt::format("{} edges have too many triangles, or two that disagree", edges),
                               box.diagonal(), mesh.points[vertex], box});
        }
    }
    return defects;
}

}  // namespace

Audit auditMesh(const Mesh& mesh, const Message_ProgressRange& progress) {
    if (mesh.triangles.empty()) return {.defects = {{DefectKind::NoSolid, "there is no solid"}}};
    const std::vector<int> twins = twinsOf(mesh);
    Audit result{.triangles = mesh.triangleCount(), .defects = findUnpairedEdges(mesh, twins)};
    result.closed = result.defects.empty();
    result.valid = std::ranges::count(result.defects, DefectKind::NonManifold, &Defect::kind) == 0;

    const std::vector<MeshShell> shells = shellsOf(mesh, twins);
    std::vector<Interior> bodies;
    for (const MeshShell& shell : shells)
        if (shell.volume > 0) bodies.emplace_back(mesh, shell);
    for (const MeshShell& shell : shells) {
        stopIfAsked(progress);
        if (!shell.closed) continue;
        result.volume += shell.volume;
        const Vec3 point = mesh.centroid(shell.triangles[0]);
        auto isBodyAround = [&](Interior& body) { return body.holds(point); };
        if (shell.volume > 0) {
            ++result.bodies;
        } else if (shell.volume < 0 && std::ranges::any_of(bodies, isBodyAround)) {
            ++result.voids;
        } else {
            result.valid = false;
            result.defects.push_back({DefectKind::InsideOut,
                                      fmt::format("a body has a volume of {:.6g} mm³", shell.volume),
                                      shell.box.diagonal(), point, shell.box});
        }
    }
    findDegenerate(mesh, result.defects);
    return result;
}

}  // namespace brepair

#include "core/audit/mesh_audit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/audit/stopping.h"
#include "core/geometry/disjoint_sets.h"
#include "core/mesh/adjacency.h"

namespace brepair {
namespace {

struct Shell {
    std::vector<int> triangles;
    Box box;
    double volume = 0;
    bool closed = true;
};

std::vector<Shell> shellsOf(const Mesh& mesh, const std::vector<int>& twins) {
    DisjointSets sets(mesh.triangles.size());
    for (int h = 0; h < int(twins.size()); ++h)
        if (unsigned(twins[h]) < unsigned(h)) sets.unite(h / 3, twins[h] / 3);
    std::vector<Shell> shells;
    std::vector<int> shellOf(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        const int first = sets.find(t);
        shellOf[t] = first == t ? int(shells.size()) : shellOf[first];
        Shell& shell = first == t ? shells.emplace_back() : shells[shellOf[t]];
        shell.triangles.push_back(t);
        for (const int vertex : mesh.triangles[t]) shell.box.add(mesh.points[vertex]);
        // Measuring from a point of the shell keeps the digits of a part that lies far from the origin.
        shell.volume += dot(mesh.corner(t, 0) - mesh.corner(first, 0), mesh.areaVector(t)) / 3;
        for (int k = 0; k < 3; ++k) shell.closed = shell.closed && twins[3 * t + k] >= 0;
    }
    return shells;
}

/// By the solid angle that the shell subtends (Van Oosterom and Strackee).
bool encloses(const Mesh& mesh, const Shell& shell, const Vec3& point) {
    if (shell.box.squaredDistanceTo(point) > 0) return false;
    double halfAngle = 0;
    for (const int t : shell.triangles) {
        const Vec3 a = unit(mesh.corner(t, 0) - point);
        const Vec3 b = unit(mesh.corner(t, 1) - point);
        const Vec3 c = unit(mesh.corner(t, 2) - point);
        halfAngle += std::atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
    }
    return halfAngle > pi;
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

    const std::vector<Shell> shells = shellsOf(mesh, twins);
    for (const Shell& shell : shells) {
        stopIfAsked(progress);
        if (!shell.closed) continue;
        result.volume += shell.volume;
        const Vec3 point = mesh.centroid(shell.triangles[0]);
        auto isBodyAround = [&](const Shell& other) { return other.volume > 0 && encloses(mesh, other, point); };
        if (shell.volume > 0) {
            ++result.bodies;
        } else if (shell.volume < 0 && std::ranges::any_of(shells, isBodyAround)) {
            ++result.voids;
        } else {
            result.valid = false;
            result.defects.push_back({DefectKind::InsideOut,
                                      fmt::format("a body has a volume of {:.6g} mm³", shell.volume),
                                      shell.box.diagonal(), point, shell.box});
        }
    }
    return result;
}

}  // namespace brepair

#include "core/mesh/shells.h"

#include <utility>

#include "core/geometry/disjoint_sets.h"

namespace brepair {
namespace {

/// 1 if a ray from `from` along x leaves through the triangle, -1 if it enters, and 0 if it misses. Two triangles
/// compute their shared edge from the same end, so a ray through an edge meets exactly one of them.
int passageOf(const Mesh& mesh, int triangle, const Vec3& from) {
    bool within = false;
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
        Vec3 low = mesh.points[mesh.from(h)] - from;
        Vec3 high = mesh.points[mesh.to(h)] - from;
        if (low.Z() > high.Z()) std::swap(low, high);
        if (low.Z() <= 0 && high.Z() > 0 && low.Y() * high.Z() > high.Y() * low.Z()) within = !within;
    }
    const Vec3 normal = mesh.areaVector(triangle);
    if (!within || dot(mesh.corner(triangle, 0) - from, normal) * normal.X() <= 0) return 0;
    return normal.X() > 0 ? 1 : -1;
}

}  // namespace

std::vector<MeshShell> shellsOf(const Mesh& mesh, std::span<const int> twins) {
    DisjointSets sets(mesh.triangles.size());
    for (int h = 0; h < int(twins.size()); ++h)
        if (unsigned(twins[h]) < unsigned(h)) sets.unite(h / 3, twins[h] / 3);
    std::vector<MeshShell> shells;
    std::vector<int> shellOf(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        const int first = sets.find(t);
        shellOf[t] = first == t ? int(shells.size()) : shellOf[first];
        MeshShell& shell = first == t ? shells.emplace_back() : shells[shellOf[t]];
        shell.triangles.push_back(t);
        for (const int vertex : mesh.triangles[t]) shell.box.add(mesh.points[vertex]);
        const Vec3 area = mesh.areaVector(t);
        // Measuring from a point of the shell keeps the digits of a part that lies far from the origin.
        shell.volume += dot(mesh.corner(t, 0) - mesh.corner(first, 0), area) / 3;
        shell.area += norm(area);
        for (int k = 0; k < 3; ++k) shell.closed = shell.closed && twins[3 * t + k] >= 0;
    }
    return shells;
}

bool Interior::holds(const Vec3& point) {
    constexpr int raysPerTree = 32;
    if (shell_.box.squaredDistanceTo(point) > 0) return false;
    if (++rays_ == raysPerTree) {
        std::vector<Box> boxes;
        boxes.reserve(shell_.triangles.size());
        for (const int t : shell_.triangles) boxes.push_back(boxOf(mesh_, t));
        tree_ = BoxTree(boxes);
    }
    int winding = 0;
    auto count = [&](int i) { winding += passageOf(mesh_, shell_.triangles[i], point); };
    if (rays_ >= raysPerTree) {
        tree_.forEachOverlap({point, {Box::huge, point.Y(), point.Z()}}, count);
    } else {
        for (int i = 0; i < int(shell_.triangles.size()); ++i) count(i);
    }
    return winding != 0;
}

}  // namespace brepair

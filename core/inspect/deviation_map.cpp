#include "core/inspect/deviation_map.h"

#include <tbb/parallel_for.h>

#include <queue>
#include <unordered_map>

#include "core/mesh/locator.h"

namespace brepair {
namespace {

/// Edges are split down to this share of the part's size, as far as the number of triangles allows.
constexpr double finestShare = 0.015;
constexpr int mostTriangles = 150'000;

/// Adds the point half way between two others, on the arc that their normals imply.
int addMiddle(int a, int b, Tessellation& surface) {
    std::vector<Vec3>& points = surface.mesh.points;
    Vec3 middle = (points[a] + points[b]) / 2;
    if (std::vector<Vec3>& normals = surface.normals; !normals.empty()) {
        const Vec3 normal = unit(normals[a] + normals[b]);
        if (norm(normals[a]) > 0 && norm(normals[b]) > 0)
            middle += normal * (dot(normals[a] - normals[b], points[a] - points[b]) / 8);
        normals.push_back(normal);
    }
    points.push_back(middle);
    return int(points.size()) - 1;
}

/// Halves the longest edge again and again. Both triangles at an edge come to it in turn, and share the new vertex.
void refine(Tessellation& surface) {
    Mesh& mesh = surface.mesh;
    if (mesh.triangleCount() >= mostTriangles) return;
    const double finest = finestShare * boxOf(mesh).diagonal();
    std::priority_queue<std::pair<double, int>> queue;
    auto enqueue = [&](int t) {
        std::pair<double, int> longest;
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            longest = std::max(longest, {distance(mesh.points[mesh.from(h)], mesh.points[mesh.to(h)]), h});
        if (longest.first > finest) queue.push(longest);
    };
    for (int t = 0; t < mesh.triangleCount(); ++t) enqueue(t);
    std::unordered_map<uint64_t, int> middles;
    while (!queue.empty() && mesh.triangleCount() < mostTriangles) {
        const int h = queue.top().second;
        queue.pop();
        const int from = mesh.from(h);
        const int to = mesh.to(h);
        const int apex = mesh.to(nextHalfEdge(h));
        const auto [middle, isNew] = middles.try_emplace(uint64_t(std::min(from, to)) << 32 | std::max(from, to));
        if (isNew) middle->second = addMiddle(from, to, surface);
        mesh.triangles[h / 3] = {from, middle->second, apex};
        mesh.triangles.push_back({middle->second, to, apex});
        enqueue(h / 3);
        enqueue(mesh.triangleCount() - 1);
    }
}

}  // namespace

DeviationMap deviationMapOf(const Tessellation& shape, const Mesh& reference) {
    DeviationMap map{{.mesh = shape.mesh, .normals = shape.normals}};
    refine(map.surface);
    const Locator locator(reference);
    const Mesh& mesh = map.surface.mesh;
    map.distances.resize(mesh.points.size());
    tbb::parallel_for(0, mesh.pointCount(),
                      [&](int v) { map.distances[v] = locator.nearest(mesh.points[v]).distance; });
    return map;
}

}  // namespace brepair

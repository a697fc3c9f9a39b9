#include "core/recognize/survey.h"

#include <algorithm>
#include <numeric>

#include "core/mesh/adjacency.h"
#include "core/recognize/noise.h"
#include "core/recognize/scatter.h"

namespace brepair {

Survey::Survey(const Mesh& surveyed)
    : mesh(surveyed), twins(twinsOf(surveyed)), size(boxOf(surveyed).diagonal()), precision(precisionOf(surveyed)) {
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        const Vec3 area = mesh.areaVector(t);
        const double longest = std::max({length(3 * t), length(3 * t + 1), length(3 * t + 2)});
        normals.push_back(unit(area));
        areas.push_back(norm(area));
        widths.push_back(longest > 0 ? 2 * areas.back() / longest : 0);
    }
    for (int h = 0; h < int(twins.size()); ++h)
        bends.push_back(twins[h] < 0 ? pi : angleBetween(normals[h / 3], normals[beyond(h)]));
    bySize.resize(areas.size());
    std::iota(bySize.begin(), bySize.end(), 0);
    std::ranges::stable_sort(bySize, [&](int a, int b) { return areas[a] > areas[b]; });
    scatter = scatterOf(*this);
}

std::vector<int> Survey::fanOf(int halfEdge) const {
    std::vector<int> fan{halfEdge};
    int h = twins[previousHalfEdge(halfEdge)];
    for (; h >= 0 && h != halfEdge; h = twins[previousHalfEdge(h)]) fan.push_back(h);
    if (h >= 0) return fan;
    for (h = twins[halfEdge]; h >= 0; h = twins[fan.back()]) fan.push_back(nextHalfEdge(h));
    return fan;
}

std::vector<int> Survey::verticesOf(std::span<const int> triangles) const {
    std::vector<int> vertices;
    vertices.reserve(3 * triangles.size());
    for (const int t : triangles) vertices.insert(vertices.end(), mesh.triangles[t].begin(), mesh.triangles[t].end());
    std::ranges::sort(vertices);
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    return vertices;
}

std::vector<Vec3> Survey::pointsOf(std::span<const int> triangles) const {
    std::vector<Vec3> points;
    for (const int v : verticesOf(triangles)) points.push_back(mesh.points[v]);
    return points;
}

}  // namespace brepair

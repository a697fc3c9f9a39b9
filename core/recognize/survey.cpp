#include "core/recognize/survey.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"
#include "core/recognize/noise.h"

namespace brepair {

void Survey::measure() {
    twins = twinsOf(mesh);
    creased.resize(twins.size());
    normals.resize(mesh.triangles.size());
    areas.resize(mesh.triangles.size());
    widths.resize(mesh.triangles.size());
    forEachIndex(mesh.triangleCount(), [&](int t) {
        const Vec3 area = mesh.areaVector(t);
        const double longest = std::max({length(3 * t), length(3 * t + 1), length(3 * t + 2)});
        normals[t] = unit(area);
        areas[t] = norm(area);
        widths[t] = longest > 0 ? 2 * areas[t] / longest : 0;
    });
    bends.resize(twins.size());
    forEachIndex(int(twins.size()),
                 [&](int h) { bends[h] = twins[h] < 0 ? pi : angleBetween(normals[h / 3], normals[beyond(h)]); });
    bySize.resize(areas.size());
    std::iota(bySize.begin(), bySize.end(), 0);
    tbb::parallel_sort(bySize, [&](int a, int b) { return areas[a] > areas[b] || (areas[a] == areas[b] && a < b); });
}

Survey::Survey(Mesh surveyed)
    : HalfEdgeMesh{std::move(surveyed)}, size(boxOf(mesh).diagonal()), precision(precisionOf(mesh)) {
    measure();
}

Survey::Survey(Mesh surveyed, const Survey& like)
    : HalfEdgeMesh{std::move(surveyed)}, size(like.size), precision(like.precision) {
    measure();
}

Survey::Survey(Mesh united, const Survey& bodies, std::span<const int> sources) : Survey(std::move(united), bodies) {
    cut.assign(mesh.points.size(), true);
    joined.resize(twins.size());
    for (int h = 0; h < int(twins.size()); ++h) {
        const int source = sources[h / 3];
        joined[h] = beyond(h) >= 0 && sources[beyond(h)] != source;
        for (int g = 3 * source; g < 3 * source + 3; ++g) {
            if (squaredDistance(bodies.start(g), start(h)) == 0) cut[mesh.from(h)] = false;
            if (joined[h] && bodies.beyond(g) == sources[beyond(h)]) joined[h] = false;
        }
    }
    for (int h = 0; h < int(twins.size()); ++h)
        if (joined[h]) cut[mesh.from(h)] = true;
}

std::vector<int> Survey::verticesOf(std::span<const int> triangles) const {
    std::vector<int> vertices;
    vertices.reserve(3 * triangles.size());
    for (const int t : triangles) vertices.insert(vertices.end(), mesh.triangles[t].begin(), mesh.triangles[t].end());
    if (vertices.empty()) return vertices;
    const auto [low, high] = std::ranges::minmax(vertices);
    constexpr int bits = 64;
    const size_t words = (high - low) / bits + 1;
    if (words > 4 * vertices.size()) {
        std::ranges::sort(vertices);
        vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
        return vertices;
    }
    // Where their ids lie close together, a bit for each sorts them at once.
    std::vector<uint64_t> present(words);
    for (const int v : vertices) present[(v - low) / bits] |= uint64_t(1) << ((v - low) % bits);
    vertices.clear();
    for (size_t w = 0; w < words; ++w)
        for (uint64_t rest = present[w]; rest != 0; rest &= rest - 1)
            vertices.push_back(low + int(w) * bits + std::countr_zero(rest));
    return vertices;
}

std::vector<Vec3> Survey::pointsOf(std::span<const int> triangles) const {
    const std::vector<int> vertices = verticesOf(triangles);
    std::vector<Vec3> points;
    points.reserve(vertices.size());
    for (const int v : vertices) points.push_back(mesh.points[v]);
    return points;
}

}  // namespace brepair

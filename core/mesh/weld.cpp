#include "core/mesh/weld.h"

#include <tbb/parallel_sort.h>

#include <numeric>
#include <tuple>

#include "core/geometry/parallel.h"

namespace brepair {
namespace {

struct Position {
    std::array<double, 3> xyz;
    int id;
};

/// The points that triangles use, in ascending order. One that none uses may hold anything, so it is not read.
std::vector<Position> sortedPositions(const Mesh& mesh) {
    std::vector<char> used(mesh.points.size());
    for (const auto& triangle : mesh.triangles)
        for (const int v : triangle) used[v] = 1;
    Box box;
    for (int v = 0; v < mesh.pointCount(); ++v)
        if (used[v] != 0) box.add(mesh.points[v]);

    // A counting sort into slices along x leaves little to compare.
    const int slices = std::min(mesh.pointCount() / 4 + 1, 1 << 16);
    const double width = box.high.X() - box.low.X();
    auto sliceOf = [&](int v) {
        return width > 0 ? int((mesh.points[v].X() - box.low.X()) / width * (slices - 1)) : 0;
    };
    std::vector<int> start(slices + 1);
    for (int v = 0; v < mesh.pointCount(); ++v)
        if (used[v] != 0) ++start[sliceOf(v)];
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<Position> positions(start.back());
    for (int v = 0; v < mesh.pointCount(); ++v) {
        const Vec3& p = mesh.points[v];
        // Adding zero turns -0 into 0.
        if (used[v] != 0) positions[--start[sliceOf(v)]] = {{p.X() + 0.0, p.Y() + 0.0, p.Z() + 0.0}, v};
    }
    forEachIndex(slices, [&](int slice) {
        auto isBefore = [](const Position& a, const Position& b) {
            return std::tie(a.xyz[0], a.xyz[1], a.xyz[2], a.id) < std::tie(b.xyz[0], b.xyz[1], b.xyz[2], b.id);
        };
        tbb::parallel_sort(positions.begin() + start[slice], positions.begin() + start[slice + 1], isBefore);
    });
    return positions;
}

Mesh renumbered(const Mesh& mesh, bool weldsEqual) {
    const std::vector<Position> positions = sortedPositions(mesh);
    Mesh sorted{{}, mesh.triangles};
    sorted.points.reserve(positions.size());
    std::vector<int> ranks(mesh.points.size());
    for (size_t i = 0; i < positions.size(); ++i) {
        const auto& [xyz, id] = positions[i];
        if (i == 0 || !weldsEqual || xyz != positions[i - 1].xyz) sorted.points.emplace_back(xyz[0], xyz[1], xyz[2]);
        ranks[id] = sorted.pointCount() - 1;
    }
    forEachIndex(sorted.triangleCount(), [&](int t) {
        for (int& vertex : sorted.triangles[t]) vertex = ranks[vertex];
    });
    return sorted;
}

}  // namespace

Mesh weld(const Mesh& soup) { return renumbered(soup, true); }

Mesh sortPoints(const Mesh& mesh) { return renumbered(mesh, false); }

}  // namespace brepair

#include "core/mesh/adjacency.h"

#include <algorithm>
#include <numeric>

namespace brepair {

std::vector<int> twinsOf(const Mesh& mesh) {
    const int count = 3 * mesh.triangleCount();
    auto lower = [&](int h) { return std::min(mesh.from(h), mesh.to(h)); };
    auto upper = [&](int h) { return std::max(mesh.from(h), mesh.to(h)); };

    // A counting sort by the lower vertex leaves only a handful of half-edges to sort for each.
    std::vector<int> start(mesh.points.size() + 1);
    for (int h = 0; h < count; ++h) ++start[lower(h)];
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<std::pair<int, int>> sorted(count);
    for (int h = 0; h < count; ++h) sorted[--start[lower(h)]] = {upper(h), h};

    std::vector<int> twins(count, -1);
    for (int v = 0; v < mesh.pointCount(); ++v) {
        std::sort(sorted.begin() + start[v], sorted.begin() + start[v + 1]);
        for (int i = start[v], end = i; i < start[v + 1]; i = end) {
            while (end < start[v + 1] && sorted[end].first == sorted[i].first) ++end;
            if (end - i != 2) continue;
            const int a = sorted[i].second;
            const int b = sorted[i + 1].second;
            if (mesh.from(a) == mesh.from(b)) continue;
            twins[a] = b;
            twins[b] = a;
        }
    }
    return twins;
}

}  // namespace brepair

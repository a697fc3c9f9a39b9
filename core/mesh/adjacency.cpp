#include "core/mesh/adjacency.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "core/geometry/parallel.h"

namespace brepair {
namespace {

/// The higher vertex of a half-edge, and the half-edge.
using Spoke = std::pair<int, int>;

/// Pairs the half-edges whose lower vertex is the same.
void pairSpokes(std::span<Spoke> spokes, std::vector<int>& partners, std::vector<std::vector<int>>& crowded) {
    // For a handful, trying all pairs has no branch to mispredict, which makes it quicker than sorting.
    constexpr size_t handful = 16;
    bool plain = spokes.size() <= handful;
    for (size_t i = 0; i < spokes.size() && plain; ++i) {
        int count = 0;
        unsigned sum = 0;
        for (const auto& [upper, h] : spokes) {
            count += int(upper == spokes[i].first);
            sum += upper == spokes[i].first ? h : 0;
        }
        partners[spokes[i].second] = count == 2 ? int(sum - spokes[i].second) : -1;
        plain = count <= 2;
    }
    if (plain) return;
    std::ranges::sort(spokes);
    for (size_t first = 0, end = 0; first < spokes.size(); first = end) {
        while (end < spokes.size() && spokes[end].first == spokes[first].first) ++end;
        if (end - first > 2) crowded.emplace_back();
        for (size_t i = first; i < end; ++i) {
            partners[spokes[i].second] = end - first == 2 ? spokes[first + end - 1 - i].second : -1;
            if (end - first > 2) crowded.back().push_back(spokes[i].second);
        }
    }
}

}  // namespace

SharedEdges sharedEdgesOf(const Mesh& mesh) {
    // A counting sort by the lower vertex.
    std::vector<int> start(mesh.points.size() + 1);
    for (const auto [a, b, c] : mesh.triangles)
        for (const int lower : {std::min(a, b), std::min(b, c), std::min(c, a)}) ++start[lower];
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<Spoke> spokes(3 * mesh.triangles.size());
    auto add = [&, h = 0](int from, int to) mutable {
        spokes[--start[std::min(from, to)]] = {std::max(from, to), h++};
    };
    for (const auto [a, b, c] : mesh.triangles) {
        add(a, b);
        add(b, c);
        add(c, a);
    }

    SharedEdges edges{std::vector<int>(spokes.size())};
    std::vector<std::vector<std::vector<int>>> crowded(mesh.points.size() / stepsPerBlock + 1);
    forEachBlock(mesh.pointCount(), [&](int first, int end) {
        for (int v = first; v < end; ++v)
            pairSpokes({spokes.data() + start[v], spokes.data() + start[v + 1]}, edges.partners,
                       crowded[first / stepsPerBlock]);
    });
    for (auto& some : crowded) std::ranges::move(some, std::back_inserter(edges.crowded));
    return edges;
}

std::vector<int> twinsOf(const Mesh& mesh) {
    std::vector<int> twins = sharedEdgesOf(mesh).partners;
    forEachIndex(int(twins.size()), [&](int h) {
        if (twins[h] >= 0 && mesh.from(twins[h]) == mesh.from(h)) twins[h] = -1;
    });
    return twins;
}

}  // namespace brepair

#include "core/mesh/adjacency.h"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <span>

#include "core/geometry/parallel.h"

namespace brepair {
namespace {

/// A half-edge, seen from its lower vertex.
struct Spoke {
    int upper;
    unsigned code;  ///< Twice the half-edge, plus 1 if it runs towards the upper vertex.

    int halfEdge() const { return int(code / 2); }
    auto operator<=>(const Spoke&) const = default;
};

/// Pairs the half-edges whose lower vertex is the same. \returns whether each pair runs both ways.
bool pairSpokes(std::span<Spoke> spokes, std::vector<int>& partners, std::vector<std::vector<int>>& crowded) {
    bool agree = true;
    auto pair = [&](const Spoke& spoke, bool isOneOfTwo, unsigned other) {
        partners[spoke.halfEdge()] = isOneOfTwo ? int(other / 2) : -1;
        agree &= !isOneOfTwo || spoke.code % 2 != other % 2;
    };
    // For a handful, trying all pairs has no branch to mispredict, which makes it quicker than sorting.
    constexpr size_t handful = 16;
    bool plain = spokes.size() <= handful;
    for (size_t i = 0; i < spokes.size() && plain; ++i) {
        int count = 0;
        unsigned sum = 0;
        for (const auto& [upper, code] : spokes) {
            count += int(upper == spokes[i].upper);
            sum += upper == spokes[i].upper ? code : 0;
        }
        pair(spokes[i], count == 2, sum - spokes[i].code);
        plain = count <= 2;
    }
    if (plain) return agree;
    std::ranges::sort(spokes);
    for (size_t first = 0, end = 0; first < spokes.size(); first = end) {
        while (end < spokes.size() && spokes[end].upper == spokes[first].upper) ++end;
        if (end - first > 2) crowded.emplace_back();
        for (size_t i = first; i < end; ++i) {
            pair(spokes[i], end - first == 2, spokes[first + end - 1 - i].code);
            if (end - first > 2) crowded.back().push_back(spokes[i].halfEdge());
        }
    }
    return agree;
}

}  // namespace

SharedEdges sharedEdgesOf(const Mesh& mesh) {
    // A counting sort by the lower vertex.
    std::vector<int> start(mesh.points.size() + 1);
    for (const auto [a, b, c] : mesh.triangles)
        for (const int lower : {std::min(a, b), std::min(b, c), std::min(c, a)}) ++start[lower];
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<Spoke> spokes(3 * mesh.triangles.size());
    auto add = [&, h = 0U](int from, int to) mutable {
        spokes[--start[std::min(from, to)]] = {std::max(from, to), 2 * h++ + unsigned(from < to)};
    };
    for (const auto [a, b, c] : mesh.triangles) {
        add(a, b);
        add(b, c);
        add(c, a);
    }

    SharedEdges edges{std::vector<int>(spokes.size())};
    std::atomic<bool> oriented = true;
    std::vector<std::vector<std::vector<int>>> crowded(mesh.points.size() / stepsPerBlock + 1);
    forEachBlock(mesh.pointCount(), [&](int first, int end) {
        bool agree = true;
        for (int v = first; v < end; ++v)
            agree &= pairSpokes({spokes.data() + start[v], spokes.data() + start[v + 1]}, edges.partners,
                                crowded[first / stepsPerBlock]);
        if (!agree) oriented = false;
    });
    edges.oriented = oriented;
    for (auto& some : crowded) std::ranges::move(some, std::back_inserter(edges.crowded));
    return edges;
}

std::vector<int> twinsOf(const Mesh& mesh) {
    SharedEdges edges = sharedEdgesOf(mesh);
    std::vector<int> twins = std::move(edges.partners);
    if (edges.oriented) return twins;
    forEachIndex(int(twins.size()), [&](int h) {
        if (twins[h] >= 0 && mesh.from(twins[h]) == mesh.from(h)) twins[h] = -1;
    });
    return twins;
}

}  // namespace brepair

#include "core/mesh/triangle_tree.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>

#include "core/geometry/collect.h"
#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/charts.h"
#include "core/mesh/hubs.h"

namespace brepair {
namespace {

using OrientedBox = TriangleTree::OrientedBox;
using Item = TriangleTree::Item;

using Axes = std::array<Vec3, 3>;

/// A node is fitted round the boxes of its descendants this many levels down.
constexpr int fittedLevels = 4;
/// Subtrees of this many triangles are worth a task.
constexpr int taskSize = 4096;

/// The longest side of some triangles, and the normal of the triangle of that side.
class Grain {
public:
    void add(const Vec3& a, const Vec3& b, const Vec3& c) {
        for (const Vec3& side : {b - a, c - b, a - c}) {
            if (dot(side, side) <= dot(along_, along_)) continue;
            along_ = side;
            normal_ = cross(b - a, c - a);
        }
    }

    Axes axes() const {
        const Vec3 first = norm(along_) > 0 ? unit(along_) : Vec3(1, 0, 0);
        const Vec3 sideways = cross(unit(normal_), first);
        const Vec3 second = norm(sideways) > 0.5 ? unit(sideways) : perpendicular(first);
        return {first, second, cross(first, second)};
    }

private:
    Vec3 along_, normal_;
};

inline Vec3 seenAlong(const Axes& axes, const Vec3& p) { return {dot(p, axes[0]), dot(p, axes[1]), dot(p, axes[2])}; }

/// \param extent in the coordinates of `axes`.
OrientedBox boxOf(const Axes& axes, const Box& extent) {
    constexpr double roundingShare = 1e-13;
    const double margin = roundingShare * (norm(extent.low) + norm(extent.high));
    OrientedBox box{axes};
    for (int k = 0; k < 3; ++k) {
        box.centre += axes[k] * coordinate(extent.centre(), k);
        box.reach[k] = coordinate(extent.high - extent.low, k) / 2 + margin;
    }
    return box;
}

/// By the six faces, and by the direction across both lengths, which alone parts two slivers that are askew. That
/// misses few of the pairs that are apart.
bool mayOverlap(const OrientedBox& a, const OrientedBox& b) {
    const Vec3 offset = b.centre - a.centre;
    std::array<double, 3> reachAlongB = b.reach;
    for (int i = 2; i >= 0; --i) {
        double reach = a.reach[i];
        for (int j = 0; j < 3; ++j) {
            const double cosine = std::abs(dot(a.axes[i], b.axes[j]));
            reach += cosine * b.reach[j];
            reachAlongB[j] += cosine * a.reach[i];
        }
        if (std::abs(dot(offset, a.axes[i])) > reach) return false;
    }
    for (int j = 0; j < 3; ++j)
        if (std::abs(dot(offset, b.axes[j])) > reachAlongB[j]) return false;
    constexpr double leastSquaredSine = 1e-2;  // Between lengths that are nearer to parallel, rounding would decide.
    const Vec3 askew = cross(a.axes[0], b.axes[0]);
    if (dot(askew, askew) < leastSquaredSine) return true;
    double reach = 0;
    for (int k = 1; k < 3; ++k)
        reach += std::abs(dot(askew, a.axes[k])) * a.reach[k] + std::abs(dot(askew, b.axes[k])) * b.reach[k];
    return std::abs(dot(offset, askew)) <= reach;
}

/// By the six faces alone.
bool mayOverlap(const OrientedBox& box, const Vec3& a, const Vec3& b, const Vec3& c) {
    const std::array corners = {a - box.centre, b - box.centre, c - box.centre};
    bool apart = false;
    for (int k = 0; k < 3; ++k) {
        const Vec3 seen = seenAlong(corners, box.axes[k]);
        apart |= std::min(seen.X(), std::min(seen.Y(), seen.Z())) > box.reach[k];
        apart |= std::max(seen.X(), std::max(seen.Y(), seen.Z())) < -box.reach[k];
    }
    return !apart;
}

}  // namespace

bool nearAndCrossing(const Corners& a, const Corners& b) {
    for (int k = 0; k < 3; ++k) {
        if (std::min({a[0][k], a[1][k], a[2][k]}) > std::max({b[0][k], b[1][k], b[2][k]}) ||
            std::min({b[0][k], b[1][k], b[2][k]}) > std::max({a[0][k], a[1][k], a[2][k]}))
            return false;
    }
    return trianglesCross(a, b);
}

struct TriangleTree::Leaf {
    std::array<float, 3> centre;
    Cluster cluster;
};

/// The triangles of one leaf that reach into the box of another.
struct TriangleTree::Near {
    std::array<const Item*, Atlas::largestCluster> items;
    std::array<Corners, Atlas::largestCluster> corners;
    int count = 0;
};

TriangleTree::TriangleTree(const Mesh& mesh) : TriangleTree(mesh, twinsOf(mesh)) {}

TriangleTree::TriangleTree(const Mesh& mesh, std::span<const int> twins) {
    std::vector<int> hubs;
    Atlas atlas;
    tbb::parallel_invoke([&] { atlas = atlasOf(mesh, twins); },
                         [&] {
                             hubs = hubsOf(mesh);
                             points_ = mesh.points;
                         });
    if (atlas.triangles.empty()) return;
    items_.resize(atlas.triangles.size());
    forEachIndex(int(items_.size()), [&](int i) {
        const int t = atlas.triangles[i];
        items_[i] = {mesh.triangles[t], t, hubs[t]};
    });
    std::vector<Leaf> leaves(atlas.clusters.size());
    forEachIndex(int(leaves.size()), [&](int c) {
        const Vec3 centre = mesh.centroid(atlas.triangles[atlas.clusters[c].first]) - points_[items_[0].vertices[0]];
        leaves[c] = {{float(centre.X()), float(centre.Y()), float(centre.Z())}, atlas.clusters[c]};
    });
    nodes_.resize(2 * leaves.size() - 1);
    build(0, leaves);
}

void TriangleTree::build(int node, std::span<Leaf> leaves) {
    Node& own = nodes_[node];
    if (leaves.size() == 1) {
        own = {{}, leaves[0].cluster.first, leaves[0].cluster.count, leaves[0].cluster.chart};
        return fitLeaf(own);
    }
    constexpr size_t samples = 32;
    Box centres;
    for (size_t i = 0; i < leaves.size(); i += 1 + leaves.size() / samples)
        centres.add(Vec3(leaves[i].centre[0], leaves[i].centre[1], leaves[i].centre[2]));
    const Vec3 spread = centres.high - centres.low;
    const int axis = int(std::max_element(spread.GetData(), spread.GetData() + 3) - spread.GetData());
    const int half = int(leaves.size()) / 2;
    std::nth_element(leaves.begin(), leaves.begin() + half, leaves.end(),
                     [axis](const Leaf& a, const Leaf& b) { return a.centre[axis] < b.centre[axis]; });
    auto left = [&] { build(node + 1, leaves.first(half)); };
    auto right = [&] { build(node + 2 * half, leaves.subspan(half)); };
    if (half * Atlas::largestCluster > taskSize) {
        tbb::parallel_invoke(left, right);
    } else {
        left();
        right();
    }
    const Node& a = nodes_[node + 1];
    const Node& b = nodes_[node + 2 * half];
    own = {{},   node + 2 * half, a.count + b.count, a.chart == b.chart ? a.chart : -1, a.hub == b.hub ? a.hub : -1,
           false};
    const Axes& axes = (a.box.reach[0] > b.box.reach[0] ? a : b).box.axes;
    Box extent;
    addBoxesOf(node, fittedLevels, axes, extent);
    own.box = boxOf(axes, extent);
}

/// Along the longest side of some of its triangles, and as flat as the triangle of that side.
void TriangleTree::fitLeaf(Node& node) const {
    constexpr size_t samples = 3;
    const std::span<const Item> items = itemsOf(node);
    Grain grain;
    for (size_t i = 0; i < items.size(); i += 1 + items.size() / samples) {
        const auto [a, b, c] = items[i].vertices;
        grain.add(points_[a], points_[b], points_[c]);
    }
    const Axes axes = grain.axes();
    Box extent;
    node.hub = items[0].hub;
    for (const Item& item : items) {
        for (const int vertex : item.vertices) extent.add(seenAlong(axes, points_[vertex]));
        if (item.hub != node.hub) node.hub = -1;
    }
    node.box = boxOf(axes, extent);
}

void TriangleTree::addBoxesOf(int node, int levels, const Axes& axes, Box& extent) const {
    if (levels > 0 && !nodes_[node].leaf) {
        addBoxesOf(node + 1, levels - 1, axes, extent);
        addBoxesOf(nodes_[node].first, levels - 1, axes, extent);
        return;
    }
    const OrientedBox& box = nodes_[node].box;
    Vec3 reach;
    for (int k = 0; k < 3; ++k) {
        const Vec3 seen = seenAlong(axes, box.axes[k]);
        reach += Vec3(std::abs(seen.X()), std::abs(seen.Y()), std::abs(seen.Z())) * box.reach[k];
    }
    const Vec3 centre = seenAlong(axes, box.centre);
    extent.add(Box{centre - reach, centre + reach});
}

void TriangleTree::findNear(const Node& leaf, const Node& other, Near& near) const {
    for (const Item& item : itemsOf(leaf)) {
        const auto [a, b, c] = item.vertices;
        if ((item.hub >= 0 && item.hub == other.hub) || !mayOverlap(other.box, points_[a], points_[b], points_[c]))
            continue;
        near.items[near.count] = &item;
        near.corners[near.count++] = cornersOf(item);
    }
}

void TriangleTree::findPairsInLeaves(const Node& first, const Node& second, std::vector<TrianglePair>& pairs) const {
    Near ones;
    Near others;
    findNear(first, second, ones);
    if (ones.count > 0) findNear(second, first, others);
    for (int i = 0; i < ones.count; ++i) {
        const Item& one = *ones.items[i];
        for (int j = &first == &second ? i + 1 : 0; j < others.count; ++j) {
            const Item& other = *others.items[j];
            if ((one.hub < 0 || one.hub != other.hub) && nearAndCrossing(ones.corners[i], others.corners[j]))
                pairs.push_back({std::min(one.triangle, other.triangle), std::max(one.triangle, other.triangle)});
        }
    }
}

void TriangleTree::findPairs(int a, int b, std::vector<TrianglePair>& pairs,
                             std::vector<std::array<int, 2>>* deferred) const {
    const Node& first = nodes_[a];
    const Node& second = nodes_[b];
    if ((first.chart >= 0 && first.chart == second.chart) || (first.hub >= 0 && first.hub == second.hub) ||
        (a != b && !mayOverlap(first.box, second.box)))
        return;
    if (deferred != nullptr && first.count + second.count <= taskSize) return deferred->push_back({a, b});
    if (first.leaf && second.leaf) {
        findPairsInLeaves(first, second, pairs);
    } else if (a == b) {
        findPairs(a + 1, a + 1, pairs, deferred);
        findPairs(a + 1, first.first, pairs, deferred);
        findPairs(first.first, first.first, pairs, deferred);
    } else {
        if (first.leaf || (!second.leaf && first.count < second.count)) std::swap(a, b);
        findPairs(a + 1, b, pairs, deferred);
        findPairs(nodes_[a].first, b, pairs, deferred);
    }
}

std::vector<TrianglePair> TriangleTree::crossingPairs() const {
    std::vector<TrianglePair> pairs;
    if (nodes_.empty()) return pairs;
    std::vector<std::array<int, 2>> tasks;
    findPairs(0, 0, pairs, &tasks);
    pairs = collect<TrianglePair>(int(tasks.size()), 1, [&](int i, std::vector<TrianglePair>& found) {
        findPairs(tasks[i][0], tasks[i][1], found, nullptr);
    });
    std::ranges::sort(pairs);
    return pairs;
}

void TriangleTree::findCrossing(const Corners& triangle, std::vector<int>& found) const {
    if (nodes_.empty()) return;
    std::array<Vec3, 3> points;
    for (int k = 0; k < 3; ++k) points[k] = {triangle[k][0], triangle[k][1], triangle[k][2]};
    Grain grain;
    grain.add(points[0], points[1], points[2]);
    const Axes axes = grain.axes();
    Box extent;
    for (const Vec3& point : points) extent.add(seenAlong(axes, point));
    const OrientedBox box = boxOf(axes, extent);
    constexpr int maxDepth = 40;
    std::array<int, maxDepth> stack{0};
    for (int size = 1; size > 0;) {
        const int index = stack[--size];
        const Node& node = nodes_[index];
        if (!mayOverlap(node.box, box)) continue;
        if (!node.leaf) {
            stack[size++] = index + 1;
            stack[size++] = node.first;
            continue;
        }
        for (const Item& item : itemsOf(node)) {
            const auto [a, b, c] = item.vertices;
            if (mayOverlap(box, points_[a], points_[b], points_[c]) && nearAndCrossing(triangle, cornersOf(item)))
                found.push_back(item.triangle);
        }
    }
}

}  // namespace brepair

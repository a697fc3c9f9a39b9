#include "core/repair/triangle_tree.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <bit>
#include <map>
#include <span>

#include "core/geometry/collect.h"

namespace brepair::repairing {
namespace {

using OrientedBox = TriangleTree::OrientedBox;
using Item = TriangleTree::Item;

using Axes = std::array<Vec3, 3>;

constexpr int leafSize = 4;
/// A node of more triangles than this is fitted round the boxes of its descendants, an eighth that size or less.
constexpr int mostMeasured = 128;
/// Subtrees of this many triangles are worth a task.
constexpr int taskSize = 4096;
/// All triangles of a fan touch, so pairs within one above this size are ruled out together.
constexpr int leastHubValence = 12;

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

Vec3 seenAlong(const Axes& axes, const Vec3& p) { return {dot(p, axes[0]), dot(p, axes[1]), dot(p, axes[2])}; }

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

/// Of the half-edges that leave one vertex, those whose triangles cast shadows that do not overlap each other.
std::vector<int> untangledIn(const Mesh& mesh, const std::vector<int>& fan) {
    auto spokesOf = [&](int h) {
        const Vec3& hub = mesh.points[mesh.from(h)];
        return std::array{unit(mesh.points[mesh.to(h)] - hub), unit(mesh.points[mesh.from(previousHalfEdge(h))] - hub)};
    };
    Vec3 direction;
    for (const int h : fan) {
        const auto [a, b] = spokesOf(h);
        direction += unit(cross(a, b)) * angleBetween(a, b);
    }
    if (!(norm(direction) > 0)) return {};
    const Vec3 x = perpendicular(unit(direction));
    const Vec3 y = cross(unit(direction), x);
    struct Sector {
        double from, to;
        int halfEdge;
        auto operator<=>(const Sector&) const = default;
    };
    constexpr double certainSine = 1e-12;
    std::vector<Sector> sectors;
    for (const int h : fan) {
        const auto [a, b] = spokesOf(h);
        const Sector sector{std::atan2(dot(a, y), dot(a, x)), std::atan2(dot(b, y), dot(b, x)), h};
        if (dot(cross(a, b), cross(x, y)) > certainSine && sector.from < sector.to) sectors.push_back(sector);
    }
    std::ranges::sort(sectors);
    std::vector<int> apart;
    double reached = -Box::huge;
    for (const auto& [from, to, h] : sectors) {
        // Two sectors may touch only along the edge that they share.
        const bool follows = !apart.empty() && mesh.from(previousHalfEdge(apart.back())) == mesh.to(h);
        if (!follows && from <= reached + certainSine) continue;
        apart.push_back(h);
        reached = to;
    }
    return apart;
}

/// For each triangle, the vertex with the largest fan in which it is untangled; -1 if there is no large one.
std::vector<int> hubsOf(const Mesh& mesh) {
    std::vector<int> sizes(mesh.points.size());
    for (const auto& triangle : mesh.triangles)
        if (triangle[0] >= 0)
            for (const int v : triangle) ++sizes[v];
    std::map<int, std::vector<int>> fans;
    for (int t = 0; t < mesh.triangleCount(); ++t)
        for (int k = 0; k < 3; ++k)
            if (const int v = mesh.triangles[t][k]; v >= 0 && sizes[v] >= leastHubValence) fans[v].push_back(3 * t + k);
    std::vector<int> hubs(mesh.triangles.size(), -1);
    for (const auto& [vertex, fan] : fans)
        for (const int h : untangledIn(mesh, fan))
            if (int& hub = hubs[h / 3]; hub < 0 || sizes[vertex] > sizes[hub]) hub = vertex;
    return hubs;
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

TriangleTree::TriangleTree(const Mesh& mesh) : points_(mesh.points) {
    const std::vector<int> hubs = hubsOf(mesh);
    items_.reserve(mesh.triangles.size());
    Vec3 origin;
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        if (mesh.triangles[t][0] < 0) continue;
        if (items_.empty()) origin = mesh.corner(t, 0);
        const Vec3 centre = mesh.centroid(t) - origin;
        items_.push_back({mesh.triangles[t], t, hubs[t], {float(centre.X()), float(centre.Y()), float(centre.Z())}});
    }
    if (items_.empty()) return;
    nodes_.resize(2 * std::bit_ceil((items_.size() + leafSize - 1) / leafSize));
    build(0, 0, int(items_.size()));
}

void TriangleTree::build(int node, int first, int count) {
    const std::span items(items_.data() + first, count);
    const bool oneHub = std::ranges::all_of(items, [&](const Item& item) { return item.hub == items[0].hub; });
    nodes_[node] = {{}, first, count, oneHub ? items[0].hub : -1};
    if (count > leafSize) {
        constexpr int samples = 64;
        Box centres;
        for (int i = 0; i < count; i += 1 + count / samples)
            centres.add(Vec3(items[i].centre[0], items[i].centre[1], items[i].centre[2]));
        const Vec3 spread = centres.high - centres.low;
        const int axis = int(std::max_element(spread.GetData(), spread.GetData() + 3) - spread.GetData());
        const int half = count / 2;
        std::nth_element(items.begin(), items.begin() + half, items.end(),
                         [axis](const Item& a, const Item& b) { return a.centre[axis] < b.centre[axis]; });
        auto left = [&] { build(2 * node + 1, first, half); };
        auto right = [&] { build(2 * node + 2, first + half, count - half); };
        if (count > taskSize) {
            tbb::parallel_invoke(left, right);
        } else {
            left();
            right();
        }
    }
    nodes_[node].box = boxAround(node);
}

/// Along the longest side of the triangles, and as flat as the triangle of that side.
OrientedBox TriangleTree::boxAround(int node) const {
    constexpr size_t samples = 8;
    const std::span items(items_.data() + nodes_[node].first, nodes_[node].count);
    Grain grain;
    for (size_t i = 0; i < items.size(); i += 1 + items.size() / samples) {
        const auto [a, b, c] = items[i].vertices;
        grain.add(points_[a], points_[b], points_[c]);
    }
    const Axes axes = grain.axes();
    Box extent;
    if (items.size() > mostMeasured) {
        addBoxesOf(node, axes, extent);
    } else {
        for (const Item& item : items)
            for (const int vertex : item.vertices) extent.add(seenAlong(axes, points_[vertex]));
    }
    return boxOf(axes, extent);
}

void TriangleTree::addBoxesOf(int node, const Axes& axes, Box& extent) const {
    if (nodes_[node].count > mostMeasured / 8) {
        addBoxesOf(2 * node + 1, axes, extent);
        addBoxesOf(2 * node + 2, axes, extent);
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

void TriangleTree::findPairsInLeaves(const Node& first, const Node& second, std::vector<TrianglePair>& pairs) const {
    std::array<Corners, leafSize> others;
    for (int j = 0; j < second.count; ++j) others[j] = cornersOf(items_[second.first + j]);
    for (int i = 0; i < first.count; ++i) {
        const Item& one = items_[first.first + i];
        const Corners corners = cornersOf(one);
        for (int j = &first == &second ? i + 1 : 0; j < second.count; ++j) {
            const Item& other = items_[second.first + j];
            if ((one.hub < 0 || one.hub != other.hub) && nearAndCrossing(corners, others[j]))
                pairs.push_back({std::min(one.triangle, other.triangle), std::max(one.triangle, other.triangle)});
        }
    }
}

void TriangleTree::findPairs(int a, int b, std::vector<TrianglePair>& pairs,
                             std::vector<std::array<int, 2>>* deferred) const {
    const Node& first = nodes_[a];
    const Node& second = nodes_[b];
    if ((first.hub >= 0 && first.hub == second.hub) || (a != b && !mayOverlap(first.box, second.box))) return;
    if (deferred != nullptr && first.count + second.count <= taskSize) return deferred->push_back({a, b});
    if (first.count <= leafSize && second.count <= leafSize) {
        findPairsInLeaves(first, second, pairs);
    } else if (a == b) {
        findPairs(2 * a + 1, 2 * a + 1, pairs, deferred);
        findPairs(2 * a + 1, 2 * a + 2, pairs, deferred);
        findPairs(2 * a + 2, 2 * a + 2, pairs, deferred);
    } else {
        if (first.count < second.count) std::swap(a, b);
        findPairs(2 * a + 1, b, pairs, deferred);
        findPairs(2 * a + 2, b, pairs, deferred);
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
        if (node.count > leafSize) {
            stack[size++] = 2 * index + 1;
            stack[size++] = 2 * index + 2;
            continue;
        }
        for (const Item& item : std::span(items_.data() + node.first, node.count))
            if (nearAndCrossing(triangle, cornersOf(item))) found.push_back(item.triangle);
    }
}

}  // namespace brepair::repairing

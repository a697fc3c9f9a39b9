#include "core/repair/triangle_tree.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <bit>
#include <span>
#include <unordered_map>

#include "core/geometry/collect.h"

namespace brepair::repairing {
namespace {

using OrientedBox = TriangleTree::OrientedBox;
using Item = TriangleTree::Item;

constexpr int leafSize = 4;
/// Subtrees of this many triangles are worth a task.
constexpr int taskSize = 4096;
/// All triangles of a fan touch, so pairs within one above this size are ruled out together.
constexpr int leastHubValence = 12;

Vec3 vectorOf(const Coordinates& p) { return {p[0], p[1], p[2]}; }

/// A box along the longest side of the triangles, and as flat as the triangle of that side.
OrientedBox boxAround(std::span<const Item> items) {
    constexpr size_t samples = 8;
    Vec3 along;
    Vec3 normal;
    for (size_t i = 0; i < items.size(); i += 1 + items.size() / samples) {
        const Corners& c = items[i].corners;
        for (int k = 0; k < 3; ++k) {
            const Vec3 side = vectorOf(c[(k + 1) % 3]) - vectorOf(c[k]);
            if (dot(side, side) <= dot(along, along)) continue;
            along = side;
            normal = cross(side, vectorOf(c[(k + 2) % 3]) - vectorOf(c[k]));
        }
    }
    OrientedBox box;
    box.axes[0] = norm(along) > 0 ? unit(along) : Vec3(1, 0, 0);
    const Vec3 sideways = cross(unit(normal), box.axes[0]);
    box.axes[1] = norm(sideways) > 0.5 ? unit(sideways) : perpendicular(box.axes[0]);
    box.axes[2] = cross(box.axes[0], box.axes[1]);

    Box extent;
    for (const Item& item : items) {
        for (const Coordinates& corner : item.corners) {
            const Vec3 p = vectorOf(corner);
            extent.add(Vec3(dot(p, box.axes[0]), dot(p, box.axes[1]), dot(p, box.axes[2])));
        }
    }
    constexpr double roundingShare = 1e-13;
    const double margin = roundingShare * (norm(extent.low) + norm(extent.high));
    for (int k = 0; k < 3; ++k) {
        box.centre += box.axes[k] * coordinate(extent.centre(), k);
        box.reach[k] = coordinate(extent.high - extent.low, k) / 2 + margin;
    }
    return box;
}

/// By the six faces only, which misses few of the pairs that are apart.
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
    return true;
}

/// For each vertex, the size of its fan if that is large and casts a shadow that does not overlap itself; else 0.
std::vector<int> hubSizes(const Mesh& mesh) {
    std::vector<int> sizes(mesh.points.size());
    for (const auto& triangle : mesh.triangles)
        if (triangle[0] >= 0)
            for (const int v : triangle) ++sizes[v];
    struct Shadow {
        Vec3 direction;
        double angle = 0;
        int64_t openEnds = 0;
    };
    std::unordered_map<int, Shadow> shadows;
    auto forEachCorner = [&](const auto& visit) {
        for (int h = 0; h < 3 * mesh.triangleCount(); ++h) {
            const int v = mesh.from(h);
            if (v < 0 || sizes[v] < leastHubValence) continue;
            const int last = mesh.from(previousHalfEdge(h));
            visit(shadows[v], unit(mesh.points[mesh.to(h)] - mesh.points[v]), unit(mesh.points[last] - mesh.points[v]),
                  mesh.to(h) - last);
        }
    };
    forEachCorner([](Shadow& shadow, const Vec3& a, const Vec3& b, int ends) {
        shadow.direction += unit(cross(a, b)) * angleBetween(a, b);
        shadow.openEnds += ends;
    });
    forEachCorner([](Shadow& shadow, const Vec3& a, const Vec3& b, int /*ends*/) {
        constexpr double certainSine = 1e-12;
        const Vec3 z = unit(shadow.direction);
        const double sine = dot(cross(a, b), z);
        shadow.angle += sine > certainSine ? std::atan2(sine, dot(across(a, z), across(b, z))) : 4 * pi;
    });
    for (int v = 0; v < mesh.pointCount(); ++v) {
        const auto found = shadows.find(v);
        // A closed fan winds a whole number of times.
        if (found == shadows.end() || found->second.angle > (found->second.openEnds == 0 ? 3 : 1.99) * pi) sizes[v] = 0;
    }
    return sizes;
}

}  // namespace

Corners cornersOf(const Vec3& a, const Vec3& b, const Vec3& c) {
    return {{{a.X(), a.Y(), a.Z()}, {b.X(), b.Y(), b.Z()}, {c.X(), c.Y(), c.Z()}}};
}

bool nearAndCrossing(const Corners& a, const Corners& b) {
    for (int k = 0; k < 3; ++k) {
        if (std::min({a[0][k], a[1][k], a[2][k]}) > std::max({b[0][k], b[1][k], b[2][k]}) ||
            std::min({b[0][k], b[1][k], b[2][k]}) > std::max({a[0][k], a[1][k], a[2][k]}))
            return false;
    }
    return trianglesCross(a, b);
}

TriangleTree::TriangleTree(const Mesh& mesh) {
    const std::vector<int> sizes = hubSizes(mesh);
    items_.reserve(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        if (mesh.triangles[t][0] < 0) continue;
        const int hub = std::ranges::max(mesh.triangles[t], {}, [&](int v) { return sizes[v]; });
        items_.push_back({cornersOf(mesh, t), t, sizes[hub] > 0 ? hub : -1});
    }
    if (items_.empty()) return;
    nodes_.resize(2 * std::bit_ceil((items_.size() + leafSize - 1) / leafSize));
    build(0, 0, int(items_.size()));
}

void TriangleTree::build(int node, int first, int count) {
    const std::span items(items_.data() + first, count);
    const bool oneHub = std::ranges::all_of(items, [&](const Item& item) { return item.hub == items[0].hub; });
    nodes_[node] = {boxAround(items), first, count, oneHub ? items[0].hub : -1};
    if (count <= leafSize) return;

    auto sum = [](const Item& item, int k) { return item.corners[0][k] + item.corners[1][k] + item.corners[2][k]; };
    Box centres;
    for (const Item& item : items) centres.add(Vec3(sum(item, 0), sum(item, 1), sum(item, 2)));
    const Vec3 spread = centres.high - centres.low;
    const int axis = int(std::max_element(spread.GetData(), spread.GetData() + 3) - spread.GetData());
    const int half = count / 2;
    std::ranges::nth_element(items, items.begin() + half, {}, [&](const Item& item) { return sum(item, axis); });
    auto left = [&] { build(2 * node + 1, first, half); };
    auto right = [&] { build(2 * node + 2, first + half, count - half); };
    if (count > taskSize) return tbb::parallel_invoke(left, right);
    left();
    right();
}

void TriangleTree::findPairs(int a, int b, std::vector<TrianglePair>& pairs,
                             std::vector<std::array<int, 2>>* deferred) const {
    const Node& first = nodes_[a];
    const Node& second = nodes_[b];
    if ((first.hub >= 0 && first.hub == second.hub) || (a != b && !mayOverlap(first.box, second.box))) return;
    if (deferred != nullptr && first.count + second.count <= taskSize) return deferred->push_back({a, b});
    if (first.count <= leafSize && second.count <= leafSize) {
        for (int i = first.first; i < first.first + first.count; ++i) {
            for (int j = a == b ? i + 1 : second.first; j < second.first + second.count; ++j) {
                const Item& one = items_[i];
                const Item& other = items_[j];
                if ((one.hub < 0 || one.hub != other.hub) && nearAndCrossing(one.corners, other.corners))
                    pairs.push_back({std::min(one.triangle, other.triangle), std::max(one.triangle, other.triangle)});
            }
        }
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
    const OrientedBox box = boxAround(std::array{Item{triangle}});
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
            if (nearAndCrossing(triangle, item.corners)) found.push_back(item.triangle);
    }
}

}  // namespace brepair::repairing

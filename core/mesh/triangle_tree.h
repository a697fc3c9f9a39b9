#pragma once

#include <span>

#include "core/geometry/predicates.h"
#include "core/mesh/mesh.h"

namespace brepair {

using TrianglePair = std::array<int, 2>;

inline Corners cornersOf(const Vec3& a, const Vec3& b, const Vec3& c) {
    return {{{a.X(), a.Y(), a.Z()}, {b.X(), b.Y(), b.Z()}, {c.X(), c.Y(), c.Z()}}};
}
inline Corners cornersOf(const Mesh& mesh, int t) {
    return cornersOf(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2));
}

/// A hierarchy of oriented boxes over a copy of some triangles. CAD exports are full of long, thin, oblique triangles,
/// each of whose axis-aligned boxes would overlap most of the others.
class TriangleTree {
public:
    /// Leaves out the triangles whose first vertex id is negative.
    TriangleTree(const Mesh& mesh, std::span<const int> twins);
    explicit TriangleTree(const Mesh& mesh);

    struct Item {
        std::array<int, 3> vertices;
        int triangle = 0;
        int hub = -1;  ///< A vertex of it with many triangles; no two with the same hub cross.
    };
    const std::vector<Item>& items() const { return items_; }
    Corners cornersOf(const Item& item) const {
        return brepair::cornersOf(points_[item.vertices[0]], points_[item.vertices[1]], points_[item.vertices[2]]);
    }

    /// All pairs that cross, each ascending, in ascending order.
    std::vector<TrianglePair> crossingPairs() const;

    /// Appends the triangles that cross `triangle`.
    void findCrossing(const Corners& triangle, std::vector<int>& found) const;

    struct OrientedBox {
        std::array<Vec3, 3> axes;
        Vec3 centre;
        std::array<double, 3> reach{};
    };

private:
    /// A leaf is one cluster of the atlas. The first child of another node follows it.
    struct Node {
        OrientedBox box;
        int first = 0;   ///< Of a leaf, its first item; else its second child.
        int count = 0;   ///< Of all the triangles below it.
        int chart = -1;  ///< That of all its triangles, like the next.
        int hub = -1;
        bool leaf = true;
    };
    struct Leaf;
    struct Near;

    void build(int node, std::span<Leaf> leaves);
    void fitLeaf(Node& node) const;
    void addBoxesOf(int node, int levels, const std::array<Vec3, 3>& axes, Box& extent) const;
    std::span<const Item> itemsOf(const Node& leaf) const { return {items_.data() + leaf.first, size_t(leaf.count)}; }
    void findNear(const Node& leaf, const Node& other, Near& near) const;
    void findPairsInLeaves(const Node& first, const Node& second, std::vector<TrianglePair>& pairs) const;
    void findPairs(int a, int b, std::vector<TrianglePair>& pairs, std::vector<std::array<int, 2>>* deferred) const;

    std::vector<Vec3> points_;
    std::vector<Item> items_;
    std::vector<Node> nodes_;
};

/// Whether two triangles cross; quicker than `trianglesCross` for those that are far apart.
bool nearAndCrossing(const Corners& a, const Corners& b);

}  // namespace brepair

#pragma once

#include <array>
#include <vector>

#include "core/geometry/box.h"

namespace brepair {

/// A bounding volume hierarchy over boxes, which are known by their index. Queries may run in parallel.
class BoxTree {
public:
    BoxTree() = default;
    explicit BoxTree(const std::vector<Box>& boxes);

    /// Calls `visit(index)` for each box that passes `accepts(box)`, which must also pass every box around such a one.
    template <class Accepts, class Visit>
    void forEachAccepted(const Accepts& accepts, const Visit& visit) const {
        if (nodes_.empty()) return;
        std::array<int, maxDepth> stack{0};
        for (int size = 1; size > 0;) {
            const Node& node = nodes_[stack[--size]];
            if (!accepts(node.box)) continue;
            for (int i = node.first; i < node.first + node.count; ++i)
                if (accepts(items_[i].box)) visit(items_[i].index);
            if (node.count > 0) continue;
            stack[size++] = node.first + 1;
            stack[size++] = node.first;
        }
    }

    /// Calls `visit(index)` for each box that overlaps `query`.
    template <class Visit>
    void forEachOverlap(const Box& query, const Visit& visit) const {
        forEachAccepted([&](const Box& box) { return box.overlaps(query); }, visit);
    }

    struct Nearest {
        int index = -1;  ///< -1 if the tree is empty.
        double squaredDistance = Box::huge;
    };

    /// The item nearest to `point`, where `measure(index)` gives an item's squared distance from it.
    template <class Measure>
    Nearest nearest(const Vec3& point, const Measure& measure) const {
        Nearest best;
        if (nodes_.empty()) return best;
        std::array<int, maxDepth> stack{0};
        for (int size = 1; size > 0;) {
            const Node& node = nodes_[stack[--size]];
            if (node.box.squaredDistanceTo(point) >= best.squaredDistance) continue;
            for (int i = node.first; i < node.first + node.count; ++i) {
                if (items_[i].box.squaredDistanceTo(point) >= best.squaredDistance) continue;
                const double squared = measure(items_[i].index);
                if (squared < best.squaredDistance) best = {items_[i].index, squared};
            }
            if (node.count > 0) continue;
            const bool leftIsNearer =
                nodes_[node.first].box.squaredDistanceTo(point) <= nodes_[node.first + 1].box.squaredDistanceTo(point);
            stack[size++] = node.first + (leftIsNearer ? 1 : 0);
            stack[size++] = node.first + (leftIsNearer ? 0 : 1);
        }
        return best;
    }

private:
    /// Median splits keep the depth logarithmic, so this holds any count that an int can.
    static constexpr int maxDepth = 40;

    /// A leaf holds `count` items from `first`; an inner node has count 0 and its children at `first` and after.
    struct Node {
        Box box;
        int first = 0;
        int count = 0;
    };
    struct Item {
        Box box;
        int index = 0;
    };

    void split(int node, int first, int count);

    std::vector<Node> nodes_;
    std::vector<Item> items_;
};

}  // namespace brepair

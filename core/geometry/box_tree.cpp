#include "core/geometry/box_tree.h"

#include <algorithm>

namespace brepair {

BoxTree::BoxTree(const std::vector<Box>& boxes) {
    if (boxes.empty()) return;
    items_.reserve(boxes.size());
    for (const Box& box : boxes) items_.push_back({box, int(items_.size())});
    nodes_.reserve(boxes.size());
    nodes_.emplace_back();
    split(0, 0, int(boxes.size()));
}

void BoxTree::split(int node, int first, int count) {
    constexpr int leafSize = 4;
    const auto begin = items_.begin() + first;
    Box around;
    Box centres;
    for (auto item = begin; item != begin + count; ++item) {
        around.add(item->box);
        centres.add(item->box.centre());
    }
    if (count <= leafSize) {
        nodes_[node] = {around, first, count};
        return;
    }
    const Vec3 spread = centres.high - centres.low;
    const int axis = int(std::max_element(spread.GetData(), spread.GetData() + 3) - spread.GetData());
    auto key = [axis](const Item& item) { return coordinate(item.box.low, axis) + coordinate(item.box.high, axis); };
    const int half = count / 2;
    std::nth_element(begin, begin + half, begin + count, [&](const Item& a, const Item& b) { return key(a) < key(b); });
    const int left = int(nodes_.size());
    nodes_.resize(nodes_.size() + 2);
    nodes_[node] = {around, left, 0};
    split(left, first, half);
    split(left + 1, first + half, count - half);
}

}  // namespace brepair

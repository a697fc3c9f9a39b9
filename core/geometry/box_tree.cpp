#include "core/geometry/box_tree.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <bit>

#include "core/geometry/parallel.h"

namespace brepair {
namespace {

constexpr int leafSize = 4;

/// How many nodes lie below one of `count` items. The halves on one level differ by one item at most.
int descendantsOf(int count) {
    if (count <= leafSize) return 0;
    const int parts = int(std::bit_floor(unsigned(count / leafSize)));
    const int splitAgain = std::min(parts, count - leafSize * parts);
    return 2 * (parts + splitAgain - 1);
}

}  // namespace

BoxTree::BoxTree(const std::vector<Box>& boxes) {
    if (boxes.empty()) return;
    items_.reserve(boxes.size());
    for (const Box& box : boxes) items_.push_back({box, int(items_.size())});
    nodes_.resize(1 + descendantsOf(int(boxes.size())));
    nodes_[0].first = 1;
    split(0, 0, int(boxes.size()));
}

/// On entry, the node's `first` is where its descendants go.
void BoxTree::split(int node, int first, int count) {
    const auto begin = items_.begin() + first;
    if (count <= leafSize) {
        nodes_[node] = {{}, first, count};
        for (auto item = begin; item != begin + count; ++item) nodes_[node].box.add(item->box);
        return;
    }
    Box centres;
    for (auto item = begin; item != begin + count; ++item) centres.add(item->box.low + item->box.high);
    const Vec3 spread = centres.high - centres.low;
    const int axis = int(std::max_element(spread.GetData(), spread.GetData() + 3) - spread.GetData());
    auto key = [axis](const Item& item) { return coordinate(item.box.low, axis) + coordinate(item.box.high, axis); };
    const int half = count / 2;
    std::nth_element(begin, begin + half, begin + count, [&](const Item& a, const Item& b) { return key(a) < key(b); });
    const int left = nodes_[node].first;
    nodes_[left].first = left + 2;
    nodes_[left + 1].first = left + 2 + descendantsOf(half);
    auto splitLeft = [&] { split(left, first, half); };
    auto splitRight = [&] { split(left + 1, first + half, count - half); };
    if (count > stepsPerBlock) {
        tbb::parallel_invoke(splitLeft, splitRight);
    } else {
        splitLeft();
        splitRight();
    }
    nodes_[node].box = nodes_[left].box;
    nodes_[node].box.add(nodes_[left + 1].box);
}

}  // namespace brepair

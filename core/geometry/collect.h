#pragma once

#include <tbb/parallel_for.h>

#include <algorithm>
#include <vector>

namespace brepair {

/// Calls `produce(i, items)` for each i below `count`, in parallel, and returns what it appended to `items` in the
/// order of i, at any thread count. A task takes `grain` values of i.
template <class Item, class Produce>
std::vector<Item> collect(int count, int grain, const Produce& produce) {
    std::vector<std::vector<Item>> blocks((count + grain - 1) / grain);
    auto fill = [&](int block) {
        for (int i = block * grain; i < std::min(count, (block + 1) * grain); ++i) produce(i, blocks[block]);
    };
    if (blocks.size() == 1) {
        fill(0);
        return std::move(blocks[0]);
    }
    tbb::parallel_for(0, int(blocks.size()), fill);
    std::vector<Item> items;
    for (const auto& block : blocks) items.insert(items.end(), block.begin(), block.end());
    return items;
}

}  // namespace brepair

#include "core/geometry/box_tree.h"

#include <gtest/gtest.h>

#include <random>

#include "core/geometry/parallel.h"

namespace brepair::test {
namespace {

TEST(BoxTree, FindsWhatTryingEveryBoxFindsAtAnySize) {
    std::mt19937 dice(1);
    std::uniform_real_distribution<double> share;
    std::vector<Box> boxes;
    const Box query{{0.2, 0.1, 0.3}, {0.7, 0.8, 0.9}};
    for (size_t count = 1; count < size_t(4) * stepsPerBlock; count += count < 70 ? 1 : count) {
        while (boxes.size() < count) {
            const Vec3 point{share(dice), share(dice), share(dice)};
            boxes.push_back(Box{point, point}.grown(0.05));
        }
        std::vector<int> found;
        BoxTree(boxes).forEachOverlap(query, [&](int index) { found.push_back(index); });
        std::ranges::sort(found);
        EXPECT_EQ(found, indicesWhere(int(count), [&](int i) { return boxes[i].overlaps(query); })) << count;
    }
}

}  // namespace
}  // namespace brepair::test

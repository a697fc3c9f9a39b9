#include "core/repair/triangle_tree.h"
#include "tests/core/repair/soups.h"

namespace brepair::test {
namespace {

int pairsInTree(const Mesh& mesh) { return int(repairing::TriangleTree(mesh).crossingPairs().size()); }

TEST(TriangleTree, FindsWhatTryingEveryPairFinds) {
    const Mesh ball = revolved(arc(-90, 90, 12), 24);
    const Mesh balls = together({ball, shifted(ball, {7, 3, 1})});
    EXPECT_GT(countCrossings(balls), 0);
    EXPECT_EQ(pairsInTree(balls), countCrossings(balls));
}

TEST(TriangleTree, FindsTheCrossingsInAFanThatFoldsBackOrWindsTwice) {
    constexpr int spokes = 200;
    for (const double turns : {1.0, 1.7}) {
        Mesh fan{{{0, 0, 0}}, {}};
        for (int k = 0; k < spokes; ++k) {
            const double angle = 2 * pi * turns * (k % 40 == 7 ? k - 3.5 : k) / spokes;
            fan.points.emplace_back(10 * std::cos(angle), 10 * std::sin(angle), std::sin(k * 1.3));
            if (k > 0) fan.triangles.push_back({0, k, k + 1});
        }
        EXPECT_GT(countCrossings(fan), 0);
        EXPECT_EQ(pairsInTree(fan), countCrossings(fan));
    }
}

}  // namespace
}  // namespace brepair::test

#include "core/geometry/predicates.h"

#include <gtest/gtest.h>

namespace brepair {
namespace {

const Corners floorTile = {{{0, 0, 0}, {4, 0, 0}, {0, 4, 0}}};

TEST(Predicates, NeighboursCrossOnlyBeyondWhatTheyShare) {
    EXPECT_FALSE(trianglesCross(floorTile, {{{4, 0, 0}, {0, 4, 0}, {4, 4, 0}}}));
    EXPECT_TRUE(trianglesCross(floorTile, {{{4, 0, 0}, {0, 4, 0}, {1, 1, 0}}}));
    EXPECT_FALSE(trianglesCross(floorTile, {{{4, 0, 0}, {0, 4, 0}, {1, 1, 1e-300}}}));
    EXPECT_FALSE(trianglesCross(floorTile, {{{1, 1, 1}, {0, 0, 0}, {1, 1, 2}}}));
    EXPECT_TRUE(trianglesCross(floorTile, {{{1, 1, 1}, {0, 0, 0}, {1, 1, -1}}}));
}

TEST(Predicates, TouchingCountsAndTheLeastClearanceDoesNot) {
    EXPECT_TRUE(trianglesCross(floorTile, {{{1, 1, 0}, {1, 1, 1}, {2, 1, 1}}}));
    EXPECT_FALSE(trianglesCross(floorTile, {{{1, 1, 1e-300}, {1, 1, 1}, {2, 1, 1}}}));
    EXPECT_TRUE(isCollinear({{{0, 0, 0}, {1, 2, 3}, {2, 4, 6}}}));
    EXPECT_FALSE(isCollinear({{{1e-300, 0, 0}, {1, 2, 3}, {2, 4, 6}}}));
}

}  // namespace
}  // namespace brepair

#include "core/stitch/pieces.h"

#include <gtest/gtest.h>

namespace brepair::stitching {
namespace {

/// The class of a piece beside a closed body of 1000 mm², which it may touch.
PieceClass classOf(const PieceMeasures& piece, bool touches = false) {
    const std::array pieces{PieceMeasures{.area = 1000}, piece};
    return classifyPieces(pieces, [&](auto /*alone*/) { return std::vector{0.0, touches ? 1000.0 : 0.0}; })[1].kind;
}

TEST(Classes, AFlatLidMayAddMoreAreaThanAWarpedPatch) {
    EXPECT_EQ(classOf({.area = 100, .patchArea = 90, .holes = 1}), PieceClass::Filled);
    EXPECT_EQ(classOf({.area = 100, .patchArea = 90, .warpedArea = 90, .holes = 1}), PieceClass::Open);
}

TEST(Classes, ASheetDanglesIfItHangsOnABodyOrIsTinyUnlessTheUserPartedIt) {
    EXPECT_EQ(classOf({.area = 100, .patchArea = 100, .holes = 1}), PieceClass::Open);
    EXPECT_EQ(classOf({.area = 100, .patchArea = 100, .holes = 1}, true), PieceClass::Dangling);
    EXPECT_EQ(classOf({.area = 5, .patchArea = 5, .holes = 1}), PieceClass::Dangling);
    EXPECT_EQ(classOf({.area = 5, .patchArea = 5, .holes = 1, .parted = true}, true), PieceClass::Open);
}

TEST(Nesting, EachShellKnowsItsDepthAndItsInnermostHost) {
    auto cube = [](double half) {
        const Box box = Box{Vec3(), Vec3()}.grown(half);
        return Extent{box, box};
    };
    const std::array shells{cube(1), cube(3), Extent(), cube(2)};
    const std::vector<Nesting> nestings = nest(shells, [](int /*outer*/, int /*inner*/) { return true; });
    EXPECT_EQ(nestings[0].depth, 2);
    EXPECT_EQ(nestings[0].host, 3);
    EXPECT_EQ(nestings[1].depth, 0);
    EXPECT_EQ(nestings[2].depth, 0);
    EXPECT_TRUE(nestings[3].isVoid());
}

}  // namespace
}  // namespace brepair::stitching

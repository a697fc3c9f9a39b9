#include "core/audit/deviation.h"

#include <BRepBuilderAPI_NurbsConvert.hxx>

#include <gtest/gtest.h>

#include "core/audit/audit.h"
#include "core/geometry/errors.h"
#include "tests/support/parts.h"
#include "tests/support/stop_after.h"

namespace brepair::test {
namespace {

TopoDS_Shape plate() { return box({0, 0, 0}, {40, 40, 10}); }

TEST(Deviation, OfABlockFromItsOwnMeshIsZero) {
    const TopoDS_Shape shape = posed(plate(), 3);
    const Deviation deviation = measureDeviation(shape, tessellate(shape), 0);
    EXPECT_LT(deviation.largest(), 1e-9);
    EXPECT_TRUE(deviation.defects.empty());
}

TEST(Deviation, StopsPartWayWhenAsked) {
    const Mesh mesh = tessellate(sphere({0, 0, 0}, 10));
    const Handle(StopAfter) progress = new StopAfter(50);
    EXPECT_THROW(measureDeviation(sphere({0, 0, 0}, 10), mesh, 0.1, progress->Start()), Cancelled);
    EXPECT_LT(progress->polls(), mesh.triangleCount() / 2);
    EXPECT_THROW(measureDeviation(plate(), plate(), 0.1, progress->Start()), Cancelled);
    const Handle(StopAfter) once = new StopAfter(1);
    EXPECT_THROW(audit(plate(), {}, once->Start()), Cancelled);
}

TEST(Deviation, OfACylinderFromAPrismIsTheChordHeight) {
    const double chordHeight = 10 * (1 - std::cos(pi / 24));
    const TopoDS_Shape shape = cylinder({0, 0, 0}, {0, 0, 30}, 10);
    const Mesh mesh = tessellate(regularPrism({0, 0, 0}, {0, 0, 30}, 10, 24));
    const Deviation deviation = measureDeviation(shape, mesh, 1.01 * chordHeight);
    EXPECT_NEAR(deviation.fromMesh, chordHeight, 1e-9);
    EXPECT_NEAR(deviation.fromShape, chordHeight, chordHeight / 16);
    EXPECT_TRUE(deviation.defects.empty());
    EXPECT_FALSE(measureDeviation(shape, mesh, 0.9 * chordHeight).defects.empty());
}

TEST(Deviation, SeamsPolesAndSplinesRaiseNoFalseAlarm) {
    const TopoDS_Shape crossed = cut(cylinder({0, 0, -9}, {0, 0, 9}, 6), cylinder({-9, 1, 0}, {9, 1, 0}, 3));
    for (const TopoDS_Shape& part :
         {sphere({0, 0, 0}, 5), torus({0, 0, 0}, {0, 0, 1}, 8, 2), cone({0, 0, 0}, {0, 0, 9}, 4, 0), fillet(plate(), 3),
          crossed, BRepBuilderAPI_NurbsConvert(cylinder({0, 0, 0}, {0, 0, 5}, 3)).Shape()}) {
        const TopoDS_Shape shape = posed(part, 7);
        const Deviation deviation = measureDeviation(shape, tessellate(shape, 0.02), 0.06);
        EXPECT_TRUE(deviation.defects.empty()) << deviation.largest();
        EXPECT_GT(deviation.fromMesh, 0.001);
        EXPECT_GT(deviation.fromShape, 0.001);
    }
}

TEST(Deviation, FindsAPinThatWasLostOrAdded) {
    const TopoDS_Shape pinned = fuse(plate(), cylinder({20, 20, 10}, {20, 20, 13}, 0.2));
    const Deviation lost = measureDeviation(plate(), tessellate(pinned), 0.05);
    EXPECT_NEAR(lost.fromMesh, 3, 1e-9);
    ASSERT_EQ(lost.defects.size(), 1U);
    EXPECT_LT(distance(lost.defects[0].point, {20, 20, 13}), 0.21);

    EXPECT_NEAR(measureDeviation(pinned, tessellate(plate()), 0.05).fromShape, 3, 1e-9);
}

TEST(Deviation, AFaceEndsAtItsOutline) {
    // The lost body lies on the surfaces of the other, so only their outlines show that it is missing.
    const TopoDS_Shape rod = cylinder({0, 0, 0}, {0, 0, 10}, 4);
    const Mesh twoRods = tessellate(compound({rod, cylinder({0, 0, 20}, {0, 0, 30}, 4)}));
    EXPECT_NEAR(measureDeviation(rod, twoRods, 0.05).fromMesh, 20, 1e-3);

    const TopoDS_Shape slice = common(rod, box({0, 0, 0}, {5, 5, 10}));
    EXPECT_NEAR(measureDeviation(slice, tessellate(rod), 0.05).fromMesh, 4, 1e-3);
}

TEST(Deviation, FindsABulgeBetweenEdgesThatFit) {
    const TopoDS_Shape disc = cylinder({0, 0, -2}, {0, 0, 0}, 4);
    const TopoDS_Shape domed = fuse(disc, common(sphere({0, 0, -3}, 5), box({-5, -5, 0}, {5, 5, 5})));
    EXPECT_NEAR(measureDeviation(domed, tessellate(disc), 0.05).fromShape, 2, 0.02);
}

}  // namespace
}  // namespace brepair::test

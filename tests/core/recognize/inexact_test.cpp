#include <gtest/gtest.h>

#include <algorithm>

#include "core/mesh/mesh_shape.h"
#include "core/pipeline/rebuild.h"
#include "core/repair/repair.h"
#include "tests/support/parts.h"
#include "tests/support/spoil.h"

namespace brepair::test {
namespace {

Outcome converted(const Mesh& mesh) {
    Outcome outcome = rebuild(repair(shapeOf(inSinglePrecision(mesh))).shape);
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    return outcome;
}

void expectFaces(const Outcome& outcome, int planes, int cylinders) {
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Plane), planes);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Cylinder), cylinders);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), planes + cylinders);
}

TEST(Inexact, APlateRoundedToTwoDecimalsHasItsFacesWithConfidence) {
    const TopoDS_Shape part = cut(box({0, 0, 0}, {40, 30, 8}), cylinder({20, 15, -1}, {20, 15, 9}, 6));
    const Outcome outcome = converted(roundedTo(tessellate(posed(part, 1)), 0.01));
    expectFaces(outcome, 6, 1);
    EXPECT_NEAR(volumeOf(outcome.shape) / volumeOf(part), 1, 1e-3);
    for (const Decision& decision : outcome.decisions)
        EXPECT_TRUE(decision.id.kind != DecisionKind::Region || decision.confidence > 0.9) << decision.reason;
}

TEST(Inexact, AScannedCubeHasSharpEdges) {
    const Outcome outcome = converted(scanOf(distanceToBox({-10, -10, -10}, {10, 10, 10}), 18, 0.3, 1));
    expectFaces(outcome, 6, 0);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_EDGE), 12);
    EXPECT_NEAR(volumeOf(outcome.shape), 8000, 20);
    EXPECT_TRUE(outcome.meshKind.starts_with("a scan")) << outcome.meshKind;
}

TEST(Inexact, AScannedBracketKeepsItsFilletAndItsHole) {
    const SignedDistance block = distanceToBox({-15, -10, -10}, {15, 10, 10});
    const SignedDistance notch = distanceToBox({-7, -30, -2}, {40, 30, 40});
    const auto bracket = [&](const Vec3& p) {
        return std::max({block(p), 3 - notch(p), 3 - std::hypot(p.X() - 5, p.Y())});
    };
    const Outcome outcome = converted(scanOf(bracket, 21, 0.3, 2));
    expectFaces(outcome, 8, 2);
    EXPECT_NEAR(volumeOf(outcome.shape), 20 * (30 * 20 - 25 * 15 + 9 - 9 * pi / 4) - 5 * 9 * pi, 20);
}

TEST(Inexact, AScannedBallIsOneFace) {
    const Outcome outcome = converted(scanOf([](const Vec3& p) { return norm(p) - 10; }, 11, 0.3, 3));
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Sphere), countOf(outcome.shape, TopAbs_FACE))
        << outcome.meshKind << outcome.decisions.front().reason;
    EXPECT_NEAR(volumeOf(outcome.shape), 4000 * pi / 3, 20);
}

}  // namespace
}  // namespace brepair::test

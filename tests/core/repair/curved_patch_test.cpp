#include <gtest/gtest.h>

#include "core/mesh/mesh_shape.h"
#include "core/repair/repair.h"
#include "tests/support/parts.h"
#include "tests/support/spoil.h"

namespace brepair::test {
namespace {

Mesh filled(Mesh mesh, const std::function<bool(const Vec3&)>& isLost) {
    std::erase_if(mesh.triangles, [&](const auto& corners) {
        return isLost((mesh.points[corners[0]] + mesh.points[corners[1]] + mesh.points[corners[2]]) / 3);
    });
    const Outcome outcome = repair(shapeOf(inSinglePrecision(mesh)));
    EXPECT_TRUE(outcome.faults.empty());
    return meshOf(outcome.shape);
}

double furthestOf(const Mesh& mesh, const SignedDistance& body) {
    double furthest = 0;
    for (int t = 0; t < mesh.triangleCount(); ++t) furthest = std::max(furthest, std::abs(body(mesh.centroid(t))));
    return furthest;
}

// A flat patch would be 0.8 mm inside.
TEST(CurvedPatch, AHoleInAScannedBallIsClosedByTheBall) {
    const SignedDistance ball = [](const Vec3& p) { return norm(p) - 10; };
    const Mesh mesh = filled(scanOf(ball, 11, 0.3, 1), [](const Vec3& p) { return distance(p, Vec3(0, 0, 10)) < 4; });
    EXPECT_LT(furthestOf(mesh, ball), 0.15);
}

TEST(CurvedPatch, AHoleInAScannedFlatStaysFlat) {
    const Mesh scan = scanOf(distanceToBox({-6, -6, -6}, {6, 6, 6}), 11, 0.3, 1);
    const Mesh mesh = filled(scan, [](const Vec3& p) { return distance(p, Vec3(0, 0, 6)) < 3; });
    EXPECT_LT(mesh.pointCount(), scan.pointCount() - 250);  // Those that were lost are not made up.
    EXPECT_NEAR(volumeOf(mesh), volumeOf(scan), 0.5);
}

TEST(CurvedPatch, TheLostFlatOfABallIsNoDome) {
    const TopoDS_Shape part = cut(sphere({0, 0, 0}, 10), box({-10, -10, 9}, {10, 10, 11}));
    const Mesh whole = tessellate(part, 0.005);
    EXPECT_NEAR(volumeOf(filled(whole, [](const Vec3& p) { return p.Z() > 8.9999; })), volumeOf(whole), 1e-2);
}

}  // namespace
}  // namespace brepair::test

#include <gtest/gtest.h>

#include "core/inspect/close_up.h"
#include "core/inspect/curvature_classes.h"
#include "core/inspect/deviation_map.h"
#include "core/inspect/tessellation.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

CurvatureClass classAt(const TopoDS_Shape& part, const Vec3& point) {
    const Mesh mesh = tessellate(part);
    return curvatureClassesOf(mesh).at(Locator(mesh).nearest(point).triangle);
}

TEST(Tessellation, KnowsTheFaceOfEachTriangleAndLeavesTheShapeAlone) {
    const TopoDS_Shape part = box({0, 0, 0}, {1, 2, 3});
    const Tessellation drawn = tessellationOf(part);
    ASSERT_EQ(drawn.elementCount(), 6);
    EXPECT_EQ(drawn.edges.size(), 12);
    EXPECT_NEAR(volumeOf(drawn.mesh), 6, 1e-12);
    for (const int t : drawn.trianglesOf({4})) {
        EXPECT_EQ(drawn.elementOf(t), 4);
        EXPECT_NEAR(dot(drawn.normals[drawn.mesh.triangles[t][0]], unit(drawn.mesh.areaVector(t))), 1, 1e-12);
    }
    EXPECT_EQ(meshOf(part).triangleCount(), 0);
}

TEST(RayCaster, FindsTheFirstTriangleThatCounts) {
    const Mesh mesh = tessellate(sphere({0, 0, 0}, 10));
    const RayCaster caster(mesh);
    const Ray ray{{0, 0, 0}, unit({1, 2, 3})};
    const RayCaster::Hit none;
    EXPECT_NEAR(caster.cast(ray, [](int, const Vec3&) { return true; }).value_or(none).depth, -10, 0.1);
    EXPECT_NEAR(caster.cast(ray, [](int, const Vec3& p) { return p.Z() > 0; }).value_or(none).depth, 10, 0.1);
    EXPECT_FALSE(caster.cast({{11, 0, 0}, {0, 0, 1}}, [](int, const Vec3&) { return true; }));
}

TEST(Passage, LiesInsideAConcaveRimAndNotInItsBay) {
    const std::vector<Vec3> corners{{0, 0, 5}, {4, 0, 5}, {4, 1, 5}, {1, 1, 5}, {1, 4, 5}, {0, 4, 5}};
    std::vector<Segment> rim(corners.size());
    for (size_t i = 0; i < rim.size(); ++i) rim[i] = {corners[i], corners[(i + 1) % rim.size()]};
    EXPECT_NEAR(passageThrough({{0.5, 3, 0}, {0, 0, 1}}, rim).value_or(Passage()).depth, 5, 1e-12);
    EXPECT_FALSE(passageThrough({{2, 2, 0}, {0, 0, 1}}, rim));
}

TEST(CloseUp, FindsTheWidestSpotOfACrack) {
    const Mesh mesh = tessellate(box({-10, -10, -1}, {10, 10, 0}));
    const Place crack = placeOf({{Vec3(0, 0, 0), Vec3(2, 0, 0)},
                                 {Vec3(0, 0.001, 0), Vec3(2, 0.001, 0)},
                                 {Vec3(2, 0, 0), Vec3(4, 0, 0)},
                                 {Vec3(2, 0.004, 0), Vec3(4, 0.004, 0)}});
    const CloseUp gap = closeUpOfGap(crack, 0.004, RayCaster(mesh)).value_or(CloseUp());
    EXPECT_LT(distance(gap.centre, {3, 0.002, 0}), 1e-12);
    EXPECT_NEAR(gap.extent, 0.004, 1e-12);
    EXPECT_NEAR(gap.outward.Z(), 1, 1e-12);
}

TEST(CurvatureClasses, FollowTheSignsOfThePrincipalCurvatures) {
    using enum CurvatureClass;
    const TopoDS_Shape tube = cut(cylinder({0, 0, 0}, {0, 0, 40}, 10), cylinder({0, 0, -1}, {0, 0, 41}, 5));
    EXPECT_EQ(classAt(tube, {0, 10, 20}), Ridge);
    EXPECT_EQ(classAt(tube, {0, 5, 20}), Valley);
    EXPECT_EQ(classAt(tube, {0, 7, 40}), Flat);
    const TopoDS_Shape ring = torus({0, 0, 0}, {0, 0, 1}, 10, 4);
    EXPECT_EQ(classAt(ring, {0, 14, 0}), Dome);
    EXPECT_EQ(classAt(ring, {0, 6, 0}), Saddle);
    const TopoDS_Shape block = box({-20, -20, -20}, {20, 20, 0});
    EXPECT_EQ(classAt(cut(block, sphere({0, 0, 0}, 10)), {0, 7, -7}), Bowl);
    EXPECT_EQ(classAt(fillet(block, 2), {0, 0, 0}), Flat);
}

TEST(DeviationMap, GivesTheChordHeightOnACurvedFaceAndNothingInsideAFlat) {
    const Mesh facets = tessellate(regularPrism({0, 0, 0}, {0, 0, 30}, 10, 12));
    const auto [surface, distances] = deviationMapOf(tessellationOf(cylinder({0, 0, 0}, {0, 0, 30}, 10)), facets);
    EXPECT_NEAR(std::ranges::max(distances), 10 * (1 - std::cos(pi / 12)), 0.005);
    int inside = 0;
    for (int v = 0; v < surface.mesh.pointCount(); ++v) {
        const Vec3& point = surface.mesh.points[v];
        if (std::hypot(point.X(), point.Y()) > 9) continue;
        EXPECT_NEAR(distances[v], 0, 1e-9);
        ++inside;
    }
    EXPECT_GT(inside, 100);
}

}  // namespace
}  // namespace brepair::test

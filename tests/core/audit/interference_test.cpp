#include "core/audit/interference.h"

#include <BRepClass3d.hxx>
#include <BRep_Builder.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

#include <gtest/gtest.h>

#include "core/mesh/mesh_shape.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

using Kinds = std::vector<DefectKind>;

TopoDS_Shape block() { return box({0, 0, 0}, {20, 20, 10}); }

/// Each kind once.
Kinds kindsIn(const TopoDS_Shape& shape, const std::vector<int>& parts = {}) {
    Kinds kinds;
    for (const Defect& defect : findInterference(shape, parts))
        if (std::ranges::count(kinds, defect.kind) == 0) kinds.push_back(defect.kind);
    return kinds;
}

/// With no vertex in common.
TopoDS_Shape meshOfBoth(const TopoDS_Shape& a, const TopoDS_Shape& b) {
    Mesh mesh = tessellate(a);
    append(mesh, tessellate(b));
    return shapeOf(mesh);
}

TEST(Interference, BodiesThatOverlapAreFoundInSolidsAndMeshes) {
    const std::vector<TopoDS_Shape> intruders = {
        box({15, 15, 5}, {30, 30, 30}), box({0, 0, 5}, {20, 20, 15}), cylinder({10, 10, 9.9}, {10, 10, 20}, 3),
        sphere({10, 10, 14.8}, 5),      box({5, 5, 2}, {8, 8, 8}),    block()};
    for (size_t i = 0; i < intruders.size(); ++i) {
        EXPECT_EQ(kindsIn(compound({block(), intruders[i]})), Kinds{DefectKind::Intersection}) << i;
        EXPECT_EQ(kindsIn(meshOfBoth(block(), intruders[i])), Kinds{DefectKind::Intersection}) << i;
    }
}

TEST(Interference, BodiesThatTouchOrLieInAHollowDoNotInterfere) {
    const TopoDS_Shape hollow = cut(block(), box({4, 4, 2}, {16, 16, 8}));
    for (const TopoDS_Shape& other : {box({20, 0, 0}, {30, 20, 10}), box({20, 20, 0}, {30, 30, 10}),
                                      cylinder({10, 10, 10}, {10, 10, 20}, 3), box({6, 6, 4}, {8, 8, 6})}) {
        EXPECT_EQ(kindsIn(compound({hollow, other})), Kinds{});
        EXPECT_EQ(kindsIn(meshOfBoth(hollow, other)), Kinds{});
    }
    const TopoDS_Shape pin = cylinder({10, 10, -5}, {10, 10, 15}, 3);
    EXPECT_EQ(kindsIn(compound({cut(block(), pin), pin})), Kinds{});
}

TEST(Interference, BetweenPartsIsToldFromThatWithinOne) {
    const TopoDS_Shape both = compound({block(), box({15, 15, 5}, {30, 30, 30})});
    std::vector<int> parts(6, 1);
    parts.resize(12, 2);
    EXPECT_EQ(kindsIn(both, parts), Kinds{DefectKind::PartsOverlap});
}

TEST(Interference, AVoidThatBreaksThroughItsOwnSolidIsFoundWhereItDoes) {
    const BRep_Builder builder;
    TopoDS_Solid solid;
    builder.MakeSolid(solid);
    builder.Add(solid, BRepClass3d::OuterShell(TopoDS::Solid(block())));
    builder.Add(solid, BRepClass3d::OuterShell(TopoDS::Solid(sphere({10, 10, 6.2}, 4))).Reversed());
    const std::vector<Defect> defects = findInterference(solid, {});
    ASSERT_FALSE(defects.empty());
    EXPECT_EQ(defects[0].kind, DefectKind::Intersection);
    EXPECT_LT(distance(defects[0].point, {10, 10, 10}), 1.5);
}

TEST(Interference, AVertexPushedThroughItsOwnMeshIsFound) {
    Mesh ball = tessellate(sphere({0, 0, 0}, 10), 0.2);
    EXPECT_EQ(kindsIn(shapeOf(ball)), Kinds{});
    ball.points[ball.points.size() / 2] *= -1.2;
    EXPECT_EQ(kindsIn(shapeOf(ball)), Kinds{DefectKind::Intersection});
}

}  // namespace
}  // namespace brepair::test

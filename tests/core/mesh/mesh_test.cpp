#include <gtest/gtest.h>

#include "core/mesh/adjacency.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

Mesh tetrahedron() {
    return {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}};
}

TEST(Mesh, TwinsRunTheOtherWayAndBordersHaveNone) {
    Mesh mesh = tetrahedron();
    mesh.triangles.pop_back();
    const auto twins = twinsOf(mesh);
    EXPECT_EQ(std::ranges::count(twins, -1), 3);
    for (int h = 0; h < int(twins.size()); ++h) {
        if (twins[h] < 0) continue;
        EXPECT_EQ(mesh.from(h), mesh.to(twins[h]));
        EXPECT_EQ(twins[twins[h]], h);
    }
}

TEST(Mesh, SurvivesThePassageThroughAShape) {
    const TopoDS_Shape shape = shapeOf(tetrahedron());
    EXPECT_TRUE(isMesh(shape));
    EXPECT_EQ(meshOf(shape).triangles, tetrahedron().triangles);
    EXPECT_GT(meshOf(shape.Reversed()).areaVector(0).Z(), 0);
}

TEST(Mesh, LocatorFindsFacesAndCorners) {
    const Mesh mesh = tetrahedron();
    const Locator locator(mesh);
    EXPECT_EQ(locator.nearest({0.2, 0.2, -2}).triangle, 0);
    EXPECT_DOUBLE_EQ(locator.nearest({0.2, 0.2, -2}).distance, 2);
    EXPECT_DOUBLE_EQ(locator.nearest({4, -4, 0}).distance, 5);
}

}  // namespace
}  // namespace brepair

#include "core/audit/audit.h"

#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <gtest/gtest.h>

#include "core/mesh/mesh_shape.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

TopoDS_Shape block() { return box({0, 0, 0}, {10, 20, 30}); }
TopoDS_Shape hollowBlock() { return cut(block(), sphere({5, 10, 15}, 3)); }

std::vector<Defect> ofKind(const Audit& result, DefectKind kind) {
    std::vector<Defect> defects;
    std::ranges::copy_if(result.defects, std::back_inserter(defects), [&](const Defect& d) { return d.kind == kind; });
    return defects;
}

/// The block without its face at x = 0.
TopoDS_Shape openBlock() {
    const BRep_Builder builder;
    TopoDS_Shell shell;
    builder.MakeShell(shell);
    TopExp_Explorer face(block(), TopAbs_FACE);
    for (face.Next(); face.More(); face.Next()) builder.Add(shell, face.Current());
    TopoDS_Solid solid;
    builder.MakeSolid(solid);
    builder.Add(solid, shell);
    return solid;
}

/// A plate whose hole crosses its outline, so that its top and bottom faces are invalid.
TopoDS_Shape plateWithStrayHole() {
    BRepBuilderAPI_MakeFace face(
        BRepBuilderAPI_MakePolygon({0, 0, 0}, {10, 0, 0}, {10, 10, 0}, {0, 10, 0}, true).Wire());
    face.Add(BRepBuilderAPI_MakePolygon({9, 4, 0}, {9, 6, 0}, {11, 6, 0}, {11, 4, 0}, true).Wire());
    return BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, 0, 2)).Shape();
}

TEST(Audit, CountsTheBodiesVoidsAndFacesOfASoundShape) {
    const Audit result = audit(compound({hollowBlock(), torus({50, 0, 0}, {0, 0, 1}, 8, 2),
                                         cone({80, 0, 0}, {80, 0, 9}, 4, 0), cylinder({99, 0, 0}, {99, 0, 5}, 2)}));
    EXPECT_TRUE(result.closed);
    EXPECT_TRUE(result.valid);
    EXPECT_TRUE(result.defects.empty());
    EXPECT_EQ(result.bodies, 4);
    EXPECT_EQ(result.voids, 1);
    const FaceCounts& faces = result.faces;
    EXPECT_EQ((std::array{faces.planes, faces.cylinders, faces.cones, faces.spheres, faces.tori, faces.others}),
              (std::array{9, 1, 1, 1, 1, 0}));
    EXPECT_NEAR(result.volume, 6000 + (-36 + 64 * pi + 48 + 20) * pi, 1e-3);
}

TEST(Audit, PlacesTheBorderOfAnOpenShell) {
    const Audit result = audit(openBlock());
    EXPECT_FALSE(result.closed);
    const auto openings = ofKind(result, DefectKind::Open);
    ASSERT_EQ(openings.size(), 1U);
    EXPECT_NEAR(openings[0].point.X(), 0, 1e-9);
    EXPECT_NEAR(openings[0].size, std::hypot(20, 30), 1e-4);
}

TEST(Audit, PlacesInvalidFacesInsideThem) {
    const Audit result = audit(plateWithStrayHole());
    EXPECT_FALSE(result.valid);
    std::vector<double> heights;
    for (const Defect& defect : ofKind(result, DefectKind::Invalid)) {
        if (defect.face < 0) continue;
        heights.push_back(defect.point.Z());
        EXPECT_NEAR(defect.point.X(), 5, 3);
        EXPECT_NEAR(defect.point.Y(), 5, 3);
    }
    std::ranges::sort(heights);
    EXPECT_EQ(heights, (std::vector<double>{0, 2}));
}

TEST(Audit, AnInsideOutBodyIsNotValid) {
    const Audit result = audit(block().Reversed());
    EXPECT_TRUE(result.closed);
    EXPECT_FALSE(result.valid);
    EXPECT_EQ(ofKind(result, DefectKind::InsideOut).size(), 1U);
}

TEST(Audit, AgreesWithAnIndependentJudge) {
    const TopoDS_Shape shell = TopExp_Explorer(block(), TopAbs_SHELL).Current();
    const TopoDS_Shape face = TopExp_Explorer(block(), TopAbs_FACE).Current();
    const std::vector<std::pair<TopoDS_Shape, bool>> cases{
        {posed(fillet(block(), 2), 1), true},
        {hollowBlock(), true},
        {openBlock(), false},
        {plateWithStrayHole(), false},
        {shell, false},
        {compound({block(), face}), false},
        {compound({block(), box({50, 0, 0}, {51, 1, 1}).Reversed()}), false},
        {compound({}), false}};
    for (const auto& [shape, sound] : cases) {
        const Audit result = audit(shape);
        EXPECT_EQ(isClosedSolid(shape), sound);
        EXPECT_EQ(result.closed && result.valid, sound);
        EXPECT_EQ(result.defects.empty(), sound);
    }
}

TEST(Audit, AGapHiddenInAToleranceIsReported) {
    const TopoDS_Shape shape = block();
    BRep_Builder().UpdateVertex(TopoDS::Vertex(TopExp_Explorer(shape, TopAbs_VERTEX).Current()), 0.05);
    EXPECT_DOUBLE_EQ(audit(shape).widestTolerance, 0.05);
    EXPECT_TRUE(audit(shape, 0.1).defects.empty());
    const auto gaps = ofKind(audit(shape, 0.01), DefectKind::WideTolerance);
    ASSERT_EQ(gaps.size(), 1U);
    EXPECT_DOUBLE_EQ(gaps[0].size, 0.05);
}

TEST(MeshAudit, TellsAVoidFromAnInsideOutBody) {
    const Audit hollow = audit(shapeOf(tessellate(hollowBlock())));
    EXPECT_TRUE(hollow.defects.empty());
    EXPECT_EQ(hollow.bodies, 1);
    EXPECT_EQ(hollow.voids, 1);

    // The small body lies in the ring's box, but not in the ring.
    const Audit flipped =
        audit(shapeOf(tessellate(compound({torus({0, 0, 0}, {0, 0, 1}, 8, 2), sphere({0, 0, 0}, 1).Reversed()}))));
    EXPECT_FALSE(flipped.valid);
    EXPECT_EQ(ofKind(flipped, DefectKind::InsideOut).size(), 1U);
}

TEST(MeshAudit, FindsHolesAndFlippedTriangles) {
    Mesh mesh = tessellate(block());
    std::swap(mesh.triangles[0][0], mesh.triangles[0][1]);
    EXPECT_EQ(ofKind(audit(shapeOf(mesh)), DefectKind::NonManifold).size(), 1U);
    mesh.triangles.erase(mesh.triangles.begin());
    const Audit result = audit(shapeOf(mesh));
    EXPECT_FALSE(result.closed);
    ASSERT_EQ(result.defects.size(), 1U);
    EXPECT_EQ(result.defects[0].kind, DefectKind::Open);
}

}  // namespace
}  // namespace brepair::test

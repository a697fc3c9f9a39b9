#include <BRepAdaptor_Curve2d.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>

#include <gtest/gtest.h>

#include <numeric>

#include "core/assemble/tessellable.h"
#include "core/geometry/interpolation.h"
#include "tests/core/pipeline/converted.h"

namespace brepair::test {
namespace {

constexpr double tight = 1e-3;

/// A stroke of a letter between two splines, cut 0.5 deep into the plane z = 0.
TopoDS_Shape stroke(const std::vector<Vec3>& left, const std::vector<Vec3>& right) {
    auto edgeThrough = [](const std::vector<Vec3>& points) {
        std::vector<double> parameters(points.size());
        std::iota(parameters.begin(), parameters.end(), 0);
        return BRepBuilderAPI_MakeEdge(interpolate(points, parameters)).Edge();
    };
    BRepBuilderAPI_MakeWire wire(edgeThrough(left));
    wire.Add(BRepBuilderAPI_MakeEdge(gp_Pnt(left.back()), gp_Pnt(right.back())).Edge());
    wire.Add(edgeThrough(right));
    wire.Add(BRepBuilderAPI_MakeEdge(gp_Pnt(right.front()), gp_Pnt(left.front())).Edge());
    return BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(wire.Wire()).Shape(), gp_Vec(0, 0, -0.5)).Shape();
}

/// The angle between the normals of two faces, at a share of the way along their edge.
double kinkAlong(const TopoDS_Edge& edge, const std::array<TopoDS_Face, 2>& faces, double share) {
    std::array<gp_Vec, 2> normals;
    for (int side = 0; side < 2; ++side) {
        const BRepAdaptor_Curve2d curve(edge, faces[side]);
        const gp_Pnt2d uv = curve.Value(std::lerp(curve.FirstParameter(), curve.LastParameter(), share));
        gp_Pnt point;
        BRepGProp_Face(faces[side]).Normal(uv.X(), uv.Y(), point, normals[side]);
    }
    return normals[0].Angle(normals[1]);
}

TEST(Closure, EngravedLettersKeepTheirFloorsAndTheirFlatEnds) {
    TopoDS_Shape part = cut(box({-5, -5, -3}, {20, 12, 0}), cylinder({15, 3, -4}, {15, 3, 1}, 2));
    part = cut(part, stroke({{0, 0, 0}, {2.6, 1, 0}, {1.2, 3, 0}, {0.4, 5, 0}, {3, 6.4, 0}},
                            {{0.1, -0.7, 0}, {3.4, 0.9, 0}, {1.9, 3.4, 0}, {1.2, 5, 0}, {3.1, 5.7, 0}}));
    part = cut(part, stroke({{9, 0, 0}, {6.5, 1, 0}, {6, 3, 0}, {6.8, 5.4, 0}, {9, 6, 0}},
                            {{9, 0.7, 0}, {7.1, 1.5, 0}, {6.7, 3, 0}, {7.3, 4.8, 0}, {9, 5.3, 0}}));
    const TopoDS_Shape result = rebuilt(tessellate(posed(part, 3), 0.005, 12 * degree)).shape;
    EXPECT_EQ(censusOf(result)[0], 6 + 2 * 3);
    EXPECT_LE(countOf(result, TopAbs_FACE), 2 * countOf(part, TopAbs_FACE));
    // An arc of a stroke may pass for a cylinder, which meets the rest of the stroke less well.
    EXPECT_LE(widestToleranceOf(result), 2 * tight);
    EXPECT_NEAR(volumeOf(result), volumeOf(part), 0.02);
}

TEST(Closure, AHoleThatAllButTouchesAWallIsLedClearOfIt) {
    const TopoDS_Shape part = cut(box({0, 0, 0}, {20, 10, 4}), cylinder({8, 3 + 4e-6, 1}, {8, 3 + 4e-6, 5}, 3));
    const TopoDS_Shape result = rebuilt(tessellate(part, 0.02, 22 * degree)).shape;
    EXPECT_EQ(censusOf(result), censusOf(part));
    EXPECT_LE(widestToleranceOf(result), tight);
    for (TopExp_Explorer face(result, TopAbs_FACE); face.More(); face.Next()) {
        EXPECT_TRUE(isTessellable(TopoDS::Face(face.Current()), 0.002));
    }
    TopTools_IndexedMapOfShape edges;
    TopExp::MapShapes(result, TopAbs_EDGE, edges);
    for (int a = 1; a <= edges.Extent(); ++a) {
        for (int b = 1; b < a; ++b) {
            if (TopoDS_Vertex shared; TopExp::CommonVertex(TopoDS::Edge(edges(a)), TopoDS::Edge(edges(b)), shared))
                continue;
            EXPECT_GT(BRepExtrema_DistShapeShape(edges(a), edges(b)).Value(), 2e-5);
        }
    }
}

TEST(Closure, ARoundedPrismThatBreaksThroughAWallCostsNoMoreThanItsDepth) {
    // The sides of the prism stay 0.02 inside the wall, and the cylinder through its corners passes it by 0.002.
    const TopoDS_Shape prism = regularPrism({8, 2.998, 1}, {8, 2.998, 5}, 3, 26);
    const TopoDS_Shape result = rebuilt(tessellate(cut(box({0, 0, 0}, {60, 10, 4}), prism))).shape;
    EXPECT_EQ(censusOf(result), (Census{7, 1}));
    EXPECT_LE(widestToleranceOf(result), 0.003);
}

TEST(Closure, CylindersOfNearlyOneRadiusCrossWithoutAGap) {
    const TopoDS_Shape part = fuse(cylinder({-12, 0, 0}, {12, 0, 0}, 5), cylinder({0, 0, 0}, {0, 0, 12}, 4.99));
    const TopoDS_Shape result = rebuilt(tessellate(posed(part, 2))).shape;
    EXPECT_EQ(censusOf(result), (Census{3, 2}));
    EXPECT_LE(widestToleranceOf(result), tight);
    const auto cylinders = surfacesOf(result, GeomAbs_Cylinder);
    EXPECT_NEAR(std::abs(cylinders.at(0).Cylinder().Radius() - cylinders.at(1).Cylinder().Radius()), 0.01, 1e-5);
}

TEST(Closure, ACoarseFreeFormFaceIsBentToMeetItsNeighbours) {
    const TopoDS_Shape tee = fuse(cylinder({-15, 0, 0}, {15, 0, 0}, 8), cylinder({0, 0, 0}, {0, 0, 16}, 5));
    const TopoDS_Shape part = chamfer(
        tee, 1.5, [](const Vec3& middle) { return std::abs(middle.X()) < 6 && middle.Z() > 1 && middle.Z() < 9; });
    const TopoDS_Shape result = rebuilt(tessellate(part, 0.04, 25 * degree)).shape;
    EXPECT_EQ(censusOf(result)[1], 2);
    EXPECT_GT(surfacesOf(result, GeomAbs_BSplineSurface).size(), 0);
    EXPECT_LE(widestToleranceOf(result), tight);
    EXPECT_NEAR(volumeOf(result) / volumeOf(part), 1, 2e-4);
}

TEST(Closure, ABlendRoundATeeIsTangentToBothPipes) {
    const TopoDS_Shape tee = fuse(cylinder({-15, 0, 0}, {15, 0, 0}, 8), cylinder({0, 0, 0}, {0, 0, 16}, 5));
    const TopoDS_Shape part =
        fillet(tee, 2, [](const Vec3& middle) { return std::abs(middle.X()) < 6 && middle.Z() > 1 && middle.Z() < 9; });
    const TopoDS_Shape result = rebuilt(tessellate(posed(part, 4), 0.03, 25 * degree)).shape;
    EXPECT_EQ(censusOf(result), (Census{3, 2, 0, 0, 0, 2}));
    EXPECT_LE(widestToleranceOf(result), tight);
    TopTools_IndexedDataMapOfShapeListOfShape facesOfEdge;
    TopExp::MapShapesAndUniqueAncestors(result, TopAbs_EDGE, TopAbs_FACE, facesOfEdge);
    int contacts = 0;
    for (int e = 1; e <= facesOfEdge.Extent(); ++e) {
        const std::array faces{TopoDS::Face(facesOfEdge(e).First()), TopoDS::Face(facesOfEdge(e).Last())};
        auto isBlend = [](const TopoDS_Face& face) { return BRepAdaptor_Surface(face).GetType() > GeomAbs_Torus; };
        if (isBlend(faces[0]) == isBlend(faces[1])) continue;
        ++contacts;
        for (const double share : {0.0, 0.3, 0.55, 0.8})
            EXPECT_LT(kinkAlong(TopoDS::Edge(facesOfEdge.FindKey(e)), faces, share), 0.2 * degree);
    }
    EXPECT_GE(contacts, 4);
}

}  // namespace
}  // namespace brepair::test

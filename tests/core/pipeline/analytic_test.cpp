#include <BRepAdaptor_Curve.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>

#include <gtest/gtest.h>

#include <map>

#include "tests/core/pipeline/converted.h"

namespace brepair::test {
namespace {

std::map<GeomAbs_CurveType, int> edgeTypesOf(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape edges;
    TopExp::MapShapes(shape, TopAbs_EDGE, edges);
    std::map<GeomAbs_CurveType, int> counts;
    for (int e = 1; e <= edges.Extent(); ++e)
        if (!BRep_Tool::Degenerated(TopoDS::Edge(edges(e))))
            ++counts[BRepAdaptor_Curve(TopoDS::Edge(edges(e))).GetType()];
    return counts;
}

TopoDS_Shape plate() { return box({0, 0, 0}, {30, 20, 6}); }

TEST(Analytic, ACountersinkKeepsItsRadiusAngleAndCircles) {
    const TopoDS_Shape drilled = cut(plate(), cylinder({11, 9, -1}, {11, 9, 7}, 2.137));
    const TopoDS_Shape result =
        expectRecovered(cut(drilled, cone({11, 9, 3}, {11, 9, 7}, 1.5, 1.5 + 4 * std::tan(41 * degree))));
    EXPECT_NEAR(surfacesOf(result, GeomAbs_Cylinder).at(0).Cylinder().Radius() / 2.137, 1, 1e-5);
    EXPECT_NEAR(surfacesOf(result, GeomAbs_Cone).at(0).Cone().SemiAngle() / (41 * degree), 1, 1e-5);
    EXPECT_EQ(edgeTypesOf(result), (std::map<GeomAbs_CurveType, int>{{GeomAbs_Line, 14}, {GeomAbs_Circle, 3}}));
}

TEST(Analytic, HexPocketStaysSixPlanes) {
    const TopoDS_Shape drilled = cut(plate(), cylinder({11, 9, -1}, {11, 9, 7}, 1.6));
    EXPECT_EQ(censusOf(expectRecovered(cut(drilled, regularPrism({11, 9, 3}, {11, 9, 7}, 3.2, 6)))), (Census{13, 1}));
}

TEST(Analytic, AnOctagonStaysEightPlanes) { expectRecovered(regularPrism({0, 0, 0}, {0, 0, 9}, 5, 8)); }

TEST(Analytic, AChamferStaysAChamfer) {
    expectRecovered(cut(chamfer(box({0, 0, 0}, {8, 8, 8}), 0.7), cylinder({4, 4, -1}, {4, 4, 9}, 1)));
}

TEST(Analytic, AFlatOnAShaftStaysFlat) {
    expectRecovered(cut(cylinder({0, 0, 0}, {0, 0, 20}, 5), box({4.8, -5, -1}, {6, 5, 21})), 0.002, 5 * degree);
}

TEST(Analytic, CrossedCylindersOfDifferentRadiiMeetInSplines) {
    const TopoDS_Shape result =
        expectRecovered(fuse(cylinder({-12, 0, 0}, {12, 0, 0}, 5), cylinder({0, 0, -10}, {0, 0, 10}, 3)));
    EXPECT_GT(edgeTypesOf(result)[GeomAbs_BSplineCurve], 0);
    for (const auto& face : surfacesOf(result, GeomAbs_Cylinder)) {
        const double radius = face.Cylinder().Radius();
        EXPECT_NEAR(radius / (radius > 4 ? 5 : 3), 1, 1e-5);
    }
}

TEST(Analytic, CrossedCylindersOfOneRadiusMeetInEllipses) {
    const TopoDS_Shape part = fuse(cylinder({-12, 0, 0}, {12, 0, 0}, 4), cylinder({0, 0, -10}, {0, 0, 10}, 4));
    const TopoDS_Shape result = rebuilt(tessellate(part)).shape;
    EXPECT_EQ(censusOf(result), (Census{4, 4}));
    EXPECT_NEAR(volumeOf(result) / (pi * 16 * 44 - 16 * 64 / 3.0), 1, 1e-5);
    EXPECT_GE(edgeTypesOf(result)[GeomAbs_Ellipse], 4);
    EXPECT_EQ(edgeTypesOf(result)[GeomAbs_BSplineCurve], 0);
}

TEST(Analytic, CornersOfThreeFilletsAreSpheres) {
    const TopoDS_Shape result = expectRecovered(fillet(box({0, 0, 0}, {20, 14, 10}), 2.5));
    for (const auto& face : surfacesOf(result, GeomAbs_Sphere)) EXPECT_NEAR(face.Sphere().Radius() / 2.5, 1, 1e-5);
    EXPECT_EQ(edgeTypesOf(result), (std::map<GeomAbs_CurveType, int>{{GeomAbs_Line, 24}, {GeomAbs_Circle, 24}}));
}

TEST(Analytic, AWholeSphereIsOneFace) {
    const TopoDS_Shape result = expectRecovered(sphere({1, 2, 3}, 7.31));
    EXPECT_NEAR(surfacesOf(result, GeomAbs_Sphere).at(0).Sphere().Radius() / 7.31, 1, 1e-5);
}

TEST(Analytic, AWholeTorusIsOneFace) {
    const gp_Torus found =
        surfacesOf(expectRecovered(torus({1, 2, 3}, {0, 0, 1}, 11.2, 2.9)), GeomAbs_Torus).at(0).Torus();
    EXPECT_NEAR(found.MajorRadius() / 11.2, 1, 1e-5);
    EXPECT_NEAR(found.MinorRadius() / 2.9, 1, 1e-5);
}

TEST(Analytic, ATorusWrapsEitherWay) {
    const gp_Ax2 frame;
    expectRecovered(BRepPrimAPI_MakeTorus(frame, 10, 3, pi / 2).Shape());
    expectRecovered(fillet(cylinder({0, 0, 0}, {0, 0, 8}, 10), 3));
}

TEST(Analytic, PolesAndApexesClose) {
    expectRecovered(cone({0, 0, 0}, {0, 0, 6}, 5, 0));
    expectRecovered(common(sphere({0, 0, 0}, 6), box({-7, -7, 2}, {7, 7, 7})));
    expectRecovered(common(cone({0, 0, 0}, {0, 0, 6}, 5, 0), box({-6, 0, -1}, {6, 6, 7})));
}

TEST(Analytic, AFilletRoundABossIsATorus) {
    const TopoDS_Shape boss = fuse(plate(), cylinder({15, 10, 0}, {15, 10, 14}, 4));
    expectRecovered(fillet(boss, 1.5, [](const Vec3& p) { return distance(p, Vec3(15, 10, 6)) < 4.1; }));
}

TEST(Analytic, LongThinTrianglesOfACoarseExportAreEnough) {
    expectRecovered(cut(cylinder({0, 0, 0}, {0, 0, 400}, 3), cylinder({0, 0, -1}, {0, 0, 401}, 2)), 1, 60 * degree);
}

TEST(Analytic, BodiesAndVoidsComeOutAsSuch) {
    const TopoDS_Shape hollow = cut(plate(), sphere({10, 10, 3}, 2));
    const TopoDS_Shape result = expectRecovered(compound({hollow, cylinder({50, 0, 0}, {50, 0, 5}, 3)}));
    EXPECT_EQ(countOf(result, TopAbs_SOLID), 2);
    EXPECT_EQ(countOf(result, TopAbs_SHELL), 3);
}

/// A block with one edge of 180° - `turn` rounded, beside a hole that shows the exporter's step of 15°.
Mesh blockWithFilletOf(double turn) {
    const TopoDS_Shape block =
        prism({{0, 0, 0}, {20, 0, 0}, {20 + 20 * std::cos(turn), 20 * std::sin(turn), 0}, {0, 20, 0}}, {0, 0, 6});
    const TopoDS_Shape rounded = fillet(block, 5, [](const Vec3& p) { return distance(p, Vec3(20, 0, 3)) < 1e-3; });
    return tessellate(cut(rounded, cylinder({10, 10, -1}, {10, 10, 7}, 5)), 1, 30 * degree);
}

TEST(Analytic, FilletsOneAndTwoFacetsWideAreFound) {
    for (const double turn : {13 * degree, 27 * degree}) {
        const TopoDS_Shape result = rebuilt(blockWithFilletOf(turn)).shape;
        EXPECT_EQ(censusOf(result), (Census{6, 2}));
        for (const auto& face : surfacesOf(result, GeomAbs_Cylinder)) EXPECT_NEAR(face.Cylinder().Radius(), 5, 1e-3);
    }
}

TEST(Analytic, AChainOfTangentBlendsKeepsEveryLink) {
    const TopoDS_Shape upright = fillet(plate(), 4, [](const Vec3& p) { return std::abs(p.Z() - 3) < 1e-6; });
    expectRecovered(fillet(upright, 1, [](const Vec3& p) { return p.Z() > 5.9; }));
}

TEST(Analytic, ATinyStepSurvives) { expectRecovered(cut(plate(), box({10, -1, 5.99}, {31, 21, 7}))); }

TEST(Analytic, APrismThatWasCutAfterFacetingIsACylinder) {
    // As OpenSCAD makes it: each prism leaves vertices in the middle of the other's facets.
    const TopoDS_Shape rod = regularPrism({0, 0, 0}, {0, 0, 20}, 6, 24);
    const TopoDS_Shape bored = cut(rod, regularPrism({-9, 0.3, 10}, {9, 0.3, 10}, 4.1, 20));
    const TopoDS_Shape result = rebuilt(tessellate(bored)).shape;
    ASSERT_EQ(censusOf(result), (Census{2, 2}));
    for (const auto& face : surfacesOf(result, GeomAbs_Cylinder)) {
        const double radius = face.Cylinder().Radius();
        EXPECT_NEAR(radius, radius > 5 ? 6 : 4.1, 1e-4);
    }
}

}  // namespace
}  // namespace brepair::test

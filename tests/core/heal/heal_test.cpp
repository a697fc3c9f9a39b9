#include "core/heal/heal.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRep_Tool.hxx>
#include <Geom_BezierSurface.hxx>
#include <TColStd_Array2OfReal.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Pln.hxx>

#include <gtest/gtest.h>

#include <random>

#include "core/geometry/errors.h"
#include "tests/core/heal/damage.h"
#include "tests/support/parts.h"

namespace brepair::test {
namespace {

TopoDS_Shape block() { return box({0, 0, 0}, {30, 20, 10}); }
TopoDS_Shape bored() { return cut(block(), cylinder({10, 10, -1}, {10, 10, 11}, 4)); }
TopoDS_Shape rounded() { return cut(fillet(block(), 2), cone({10, 10, -1}, {10, 10, 11}, 2, 4)); }

/// Without the faces whose centres are at a point.
Shapes without(Shapes faces, const Vec3& centre, double within = 0.5) {
    EXPECT_GT(std::erase_if(faces, [&](const TopoDS_Shape& face) { return distance(centreOf(face), centre) < within; }),
              0);
    return faces;
}

void expectSolid(const Outcome& outcome, double volume, double share = 1e-6) {
    for (const Fault& fault : outcome.faults) ADD_FAILURE() << fault.description;
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_NEAR(volumeOf(outcome.shape), volume, share * volume);
    EXPECT_LT(widestGapOf(outcome.shape), 1e-6);
}

Outcome healWith(const TopoDS_Shape& shape, const DecisionId& id, const Choice& choice) {
    Overrides overrides;
    overrides.set(id, choice);
    return heal(shape, {}, overrides);
}

TEST(Heal, SoundSolidStaysAsItIs) {
    const TopoDS_Shape solid = rounded();
    const Outcome outcome = heal(solid);
    EXPECT_TRUE(outcome.shape.IsEqual(solid));
    EXPECT_TRUE(outcome.decisions.empty());
}

TEST(Heal, LooseAndReversedFacesBecomeTheSolid) {
    const Shapes faces = looseFacesOf(bored());
    const Outcome outcome = heal(compound(faces));
    expectSolid(outcome, volumeOf(bored()));
    EXPECT_EQ(decisionsOf(outcome, DecisionKind::Seam).size(), 14);
    EXPECT_EQ(decisionsOf(outcome, DecisionKind::Orientation).at(0).place.inputElements, (std::vector{2, 5}));
    for (const TopoDS_Shape& face : faces) {
        ASSERT_EQ(outcome.history->Modified(face).Size(), 1);
        EXPECT_LT(distance(centreOf(outcome.history->Modified(face).First()), centreOf(face)), 1e-6);
    }
}

TEST(Heal, FacesTrimmedShortAreExtendedAndNoSurfaceMoves) {
    Shapes faces;
    for (const Vec3& n : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)}) {
        const Vec3 x = perpendicular(n) * 4.99;
        const Vec3 y = cross(n, perpendicular(n)) * 4.98;
        for (const Vec3& c : {n * 5, n * -5}) faces.push_back(polygon({c + x + y, c - x + y, c - x - y, c + x - y}));
    }
    expectSolid(heal(compound(faces)), 1000, 1e-10);
}

TEST(Heal, DisplacedFilletsStayAnalyticAndTangent) {
    const TopoDS_Shape solid = fillet(block(), 2);
    const Outcome outcome = heal(compound(jostled(looseFacesOf(solid), 0.02, 1)));
    expectSolid(outcome, volumeOf(solid), 2e-3);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Cylinder), 12);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Sphere), 8);
    EXPECT_LT(sharpestKinkOf(outcome.shape), 0.5 * degree);
    for (const auto& [from, to] : outcome.shifts) EXPECT_LE(distance(from, to), outcome.tolerance);
}

TEST(Heal, TiltedBoreCloses) {
    expectSolid(heal(compound(jostled(looseFacesOf(bored()), 0.02, 2))), volumeOf(bored()), 3e-3);
}

TEST(Heal, GapsWiderThanTheGivenToleranceStayOpen) {
    const Outcome outcome = heal(compound(jostled(looseFacesOf(block()), 0.05, 3)), {.tolerance = 1e-4});
    EXPECT_EQ(freeEdgesOf(outcome.shape), 24);
    EXPECT_EQ(outcome.faults.size(), 6);
}

TEST(Heal, SplitsAtTJointsAndPartialOverlaps) {
    Shapes faces = without(without(looseFacesOf(block()), {15, 10, 10}), {15, 0, 5});
    for (const auto& [a, b] : {std::pair(0.0, 12.0), std::pair(12.0, 30.0)})
        faces.push_back(polygon({{a, 0, 10}, {b, 0, 10}, {b, 20, 10}, {a, 20, 10}}));
    for (const auto& [a, b] : {std::pair(0.0, 19.0), std::pair(19.0, 30.0)})
        faces.push_back(polygon({{a, 0, 0}, {b, 0, 0}, {b, 0, 10}, {a, 0, 10}}));
    const Outcome outcome = heal(compound(jostled(faces, 0.01, 4)));
    expectSolid(outcome, 6000, 2e-3);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 8);
    EXPECT_EQ(decisionsOf(outcome, DecisionKind::TJoint).size(), 4);
}

TEST(Heal, RepeatedDanglingAndSliverFacesGo) {
    Shapes faces = looseFacesOf(block());
    faces.push_back(looseFacesOf(block())[1]);
    faces.push_back(polygon({{0, 0, 10}, {30, 0, 10}, {15, -5, 15}}));
    faces.push_back(polygon({{0, 20, 0}, {30, 20, 0}, {15, 20.0001, 0}}));
    const Outcome outcome = heal(compound(faces));
    expectSolid(outcome, 6000);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 6);
    for (const FaultKind kind : {FaultKind::Duplicate, FaultKind::Dangling, FaultKind::Degenerate})
        EXPECT_TRUE(has(outcome.found, kind)) << nameOf(kind);
    EXPECT_TRUE(outcome.history->IsRemoved(faces.back()));
}

TEST(Heal, AStraySpeckGoesButASheetOfSomeSizeStays) {
    Shapes faces = looseFacesOf(block());
    faces.push_back(polygon({{50, 0, 0}, {52, 0, 0}, {50, 2, 0}}));
    faces.push_back(polygon({{50, 0, 9}, {80, 0, 9}, {50, 20, 9}}));
    const Outcome outcome = heal(compound(faces));
    EXPECT_TRUE(outcome.history->IsRemoved(faces[6]));
    EXPECT_TRUE(has(outcome.found, FaultKind::Dangling));
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 7);
    ASSERT_EQ(outcome.faults.size(), 1);
    EXPECT_EQ(outcome.faults[0].kind, FaultKind::OpenSheet);
}

TEST(Heal, TheFloorOfABlindHoleThatLostItsWallIsNoStray) {
    const TopoDS_Shape solid = cut(block(), cylinder({10, 10, 4}, {10, 10, 11}, 1));
    expectSolid(heal(compound(without(looseFacesOf(solid), {10, 10, 7}))), volumeOf(solid));
}

TEST(Heal, BodiesThatTouchInAFaceStayTwo) {
    const Outcome outcome = heal(compound(looseFacesOf(compound({block(), box({30, 0, 0}, {40, 20, 10})}))));
    expectSolid(outcome, 8000);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_SOLID), 2);
}

TEST(Heal, ShellInsideAnotherIsAVoidUnlessOverruled) {
    const TopoDS_Shape faces = compound(looseFacesOf(compound({block(), box({2, 2, 2}, {7, 7, 7})})));
    const Outcome outcome = heal(faces);
    expectSolid(outcome, 6000 - 125);
    const Decision inner = decisionsOf(outcome, DecisionKind::Orientation).back();
    EXPECT_EQ(countOf(healWith(faces, inner.id, inner.alternatives.at(0)).shape, TopAbs_SOLID), 2);
}

TEST(Heal, MissingPlaneKeepsItsHole) {
    const Outcome outcome = heal(compound(without(looseFacesOf(bored()), {15.5, 10, 10})));
    expectSolid(outcome, volumeOf(bored()));
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Plane), 6);
}

TEST(Heal, MissingBoreComesBackAsACylinder) {
    const Outcome outcome = heal(compound(without(looseFacesOf(bored()), {10, 10, 5})));
    expectSolid(outcome, volumeOf(bored()));
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Cylinder), 1);
}

TEST(Heal, MissingFilletAndCornerComeBackAsCylinderAndSphere) {
    const TopoDS_Shape solid = fillet(block(), 2);
    const Outcome outcome = heal(compound(without(without(looseFacesOf(solid), {15, 0.7, 0.7}), {29, 19, 9})));
    expectSolid(outcome, volumeOf(solid));
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Cylinder), 12);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Sphere), 8);
}

TEST(Heal, WarpedHoleGetsOneSplinePatch) {
    const std::array<Vec3, 4> top{Vec3(0, 0, 10), Vec3(10, 0, 12), Vec3(10, 10, 10), Vec3(0, 10, 13)};
    auto foot = [&](int i) { return Vec3(top[i % 4].X(), top[i % 4].Y(), 0); };
    Shapes faces{polygon({foot(0), foot(1), foot(2), foot(3)})};
    for (int i = 0; i < 4; ++i) faces.push_back(polygon({foot(i), foot(i + 1), top[(i + 1) % 4], top[i]}));
    const Outcome outcome = heal(compound(faces));
    expectSolid(outcome, 1125, 0.01);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_BSplineSurface), 1);
}

TEST(Heal, LoneSheetStaysOpenAndIsNamed) {
    const Outcome outcome = heal(polygon({{0, 0, 0}, {10, 0, 0}, {0, 10, 0}}));
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 1);
    ASSERT_EQ(outcome.faults.size(), 1);
    EXPECT_EQ(outcome.faults[0].kind, FaultKind::OpenSheet);
    EXPECT_EQ(outcome.faults[0].place.inputElements, std::vector{0});
}

TEST(Heal, ALoneSplineTubeIsASheetAndNoBody) {
    const TopoDS_Shape tube = asSplines(TopExp_Explorer(cylinder({0, 0, 0}, {0, 0, 30}, 5), TopAbs_FACE).Current());
    const Outcome outcome = heal(tube);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_SOLID), 0);
    EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 1);
    EXPECT_TRUE(has(outcome.faults, FaultKind::OpenSheet));
}

TEST(Heal, MalformedFaceIsReportedAndTheRestGoesOn) {
    Shapes faces = looseFacesOf(block());
    faces.push_back(BRepBuilderAPI_MakeFace(gp_Pln()).Shape());
    const Outcome outcome = heal(compound(faces));
    EXPECT_EQ(countOf(outcome.shape, TopAbs_SOLID), 1);
    ASSERT_EQ(outcome.faults.size(), 1);
    EXPECT_EQ(outcome.faults[0].place.inputElements, std::vector{6});
    EXPECT_THROW(heal(compound({})), InputError);
}

TEST(Heal, SeamsAndHolesCanBeOverruled) {
    const TopoDS_Shape faces = compound(looseFacesOf(block()));
    const Decision seam = decisionsOf(heal(faces), DecisionKind::Seam).at(0);
    const Outcome parted = healWith(faces, seam.id, seam.alternatives.at(0));
    EXPECT_EQ(freeEdgesOf(parted.shape), 2);
    EXPECT_TRUE(parted.find(seam.id)->overridden);

    const TopoDS_Shape tray = compound(without(looseFacesOf(block()), {15, 10, 10}));
    const Decision hole = decisionsOf(heal(tray), DecisionKind::Hole).at(0);
    EXPECT_EQ(freeEdgesOf(healWith(tray, hole.id, {Action::Leave}).shape), 4);
}

TEST(Heal, DistantBordersMergeWhenForced) {
    const TopoDS_Shape faces =
        compound({polygon({{0, 0, 0}, {10, 0, 0}, {5, 9, 0}}), polygon({{0, -1, 1}, {10, -1, 1}, {5, -1, 9}})});
    const Outcome apart = heal(faces);
    EXPECT_EQ(freeEdgesOf(apart.shape), 6);
    EXPECT_EQ(freeEdgesOf(healWith(faces, apart.borders.at(0).id, {Action::MergeWith, apart.borders.at(3).id}).shape),
              4);
}

/// A smooth pot of eight Bézier patches of mixed degrees, with every control point disturbed by up to `noise` mm.
Shapes pot(double noise, bool rational) {
    std::mt19937 dice(7);
    std::uniform_real_distribution<double> any(-noise, noise);
    const double handle = rational ? 1 : 0.55;
    const std::vector<gp_XY> arc = rational ? std::vector<gp_XY>{{1, 0}, {1, 1}, {0, 1}}
                                            : std::vector<gp_XY>{{1, 0}, {1, handle}, {handle, 1}, {0, 1}};
    const std::array<gp_XY, 4> profile{gp_XY(20, 0), gp_XY(20, 8), gp_XY(12, 14), gp_XY(0, 14)};
    Shapes faces;
    for (int patch = 0; patch < 8; ++patch) {
        TColgp_Array2OfPnt poles(1, int(arc.size()), 1, 4);
        TColStd_Array2OfReal weights(1, int(arc.size()), 1, 4);
        for (int i = 0; i < int(arc.size()); ++i) {
            for (int j = 0; j < 4; ++j) {
                poles(i + 1, j + 1) = gp_Pnt(arc[i].X() * profile[j].X(), arc[i].Y() * profile[j].X(),
                                             profile[j].Y() * (patch < 4 ? 1 : -1))
                                          .Rotated(gp::OZ(), patch * pi / 2);
                weights(i + 1, j + 1) = rational && i == 1 ? std::sqrt(0.5) : 1;
            }
        }
        const Handle(Geom_BezierSurface) surface = new Geom_BezierSurface(poles, weights);
        surface->Increase(surface->UDegree() + patch % 3, 3 + patch % 2);
        const Vec3 tip{any(dice), any(dice), any(dice)};
        for (int i = 1; i <= surface->NbUPoles(); ++i)
            for (int j = 1; j <= surface->NbVPoles(); ++j)
                surface->SetPole(i, j,
                                 surface->Pole(i, j).XYZ() +
                                     (j == surface->NbVPoles() ? tip : Vec3{any(dice), any(dice), any(dice)}));
        faces.push_back(faceOn(surface));
    }
    return faces;
}

TEST(Heal, DisturbedBezierPotClosesAndStaysSmooth) {
    for (const bool rational : {false, true}) {
        SCOPED_TRACE(rational ? "rational" : "polynomial");
        const Outcome outcome = heal(compound(pot(0.02, rational)));
        expectSolid(outcome, volumeOf(heal(compound(pot(0, rational))).shape), 3e-3);
        EXPECT_EQ(countOf(outcome.shape, TopAbs_FACE), 8);
        EXPECT_LT(sharpestKinkOf(outcome.shape), 0.5 * degree);
    }
}

TEST(Heal, TrimmedSplineIsBentOntoItsNeighbours) {
    const TopoDS_Shape post = cylinder({0, 0, 0}, {0, 0, 10}, 5);
    Shapes faces = without(looseFacesOf(fillet(post, 1)), {0, 0, 10}, 0.1);
    TColgp_Array2OfPnt poles(1, 3, 1, 3);
    for (int i = 0; i < 9; ++i) {
        const int row = i / 3;
        poles(row + 1, i % 3 + 1) = gp_Pnt(5 * (row - 1), 5 * (i % 3 - 1), 10.004 + 0.002 * (i * i % 5));
    }
    const Handle(Geom_Surface) lid = new Geom_BezierSurface(poles);
    faces.push_back(discOn(lid, 0.4));
    const Outcome outcome = heal(compound(faces));
    expectSolid(outcome, volumeOf(fillet(post, 1)), 1e-3);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_BSplineSurface), 1);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Torus), 2);
}

TEST(Heal, SplinesThatAreAnalyticBecomeSoWithTheirEdges) {
    const TopoDS_Shape solid = fuse(rounded(), torus({22, 10, 10}, {0, 0, 1}, 4, 1));
    const TopoDS_Shape faces = asSplines(compound(looseFacesOf(solid)));
    EXPECT_EQ(countOf(heal(faces).shape, GeomAbs_BSplineSurface), countOf(solid, TopAbs_FACE));
    const Outcome outcome = heal(faces, {.canonical = true});
    expectSolid(outcome, volumeOf(solid));
    for (const auto type : {GeomAbs_Plane, GeomAbs_Cylinder, GeomAbs_Cone, GeomAbs_Sphere, GeomAbs_Torus})
        EXPECT_EQ(countOf(outcome.shape, type), countOf(solid, type)) << type;
    for (TopExp_Explorer edge(outcome.shape, TopAbs_EDGE); edge.More(); edge.Next())
        EXPECT_TRUE(BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())) ||
                    BRepAdaptor_Curve(TopoDS::Edge(edge.Current())).GetType() <= GeomAbs_Circle);
}

TEST(Heal, SweptSurfacesThatAreAnalyticBecomeSo) {
    const TopoDS_Shape profile = asSplines(polygon({{0, 0, 0}, {8, 0, 0}, {8, 0, 5}, {3, 0, 9}, {0, 0, 9}}));
    const TopoDS_Shape turned = BRepPrimAPI_MakeRevol(profile, gp::OZ()).Shape();
    ASSERT_GE(countOf(turned, GeomAbs_SurfaceOfRevolution), 4);
    const Outcome outcome = heal(turned, {.canonical = true});
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Plane), 2);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Cylinder), 1);
    EXPECT_EQ(countOf(outcome.shape, GeomAbs_Cone), 1);

    const TopoDS_Shape extruded = BRepPrimAPI_MakePrism(profile, gp_Vec(0, 4, 0)).Shape();
    ASSERT_EQ(countOf(extruded, GeomAbs_SurfaceOfExtrusion), 5);
    EXPECT_EQ(countOf(heal(extruded, {.canonical = true}).shape, GeomAbs_Plane), 7);
}

TEST(Heal, TrueSplinesStaySplines) {
    EXPECT_EQ(countOf(heal(compound(pot(0, false)), {.canonical = true}).shape, GeomAbs_BSplineSurface), 8);
}

}  // namespace
}  // namespace brepair::test

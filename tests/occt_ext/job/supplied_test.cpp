#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <BRepLib.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <map>
#include <utility>

#include "core/geometry/interpolation.h"
#include "core/mesh/mesh_shape.h"
#include "tests/occt_ext/job/converting.h"
#include "tests/support/model_text.h"
#include "tests/support/scene_text.h"

namespace brepair::test {
namespace {

class Supplied : public Converting {
protected:
    static TopoDS_Shape plate() { return cut(box({0, 0, 0}, {40, 30, 5}), cylinder({20, 15, -1}, {20, 15, 6}, 5)); }

    JobResult repair(const TopoDS_Shape& shape, const std::string& output, const PipelineOptions& options) const {
        writeModel(shape, folder / "in.brep");
        return runJob({.input = folder / "in.brep", .output = folder / output, .pipeline = options});
    }

    /// The area of the faces that have each colour of their own.
    static std::map<Colour, double> areasIn(const JobResult& result) {
        std::map<Colour, double> areas;
        for (const Structure::Product& product : readModel(result.output).structure.products) {
            for (const auto& [shape, label] : product.details) {
                GProp_GProps area;
                BRepGProp::SurfaceProperties(shape, area);
                if (label.colour && shape.ShapeType() == TopAbs_FACE) areas[*label.colour] += area.Mass();
            }
        }
        return areas;
    }
};

TEST_F(Supplied, ASolidOfFacetsIsConvertedLikeAMesh) {
    ASSERT_TRUE(convert(tessellate(plate()), {.goal = Goal::PlanarSolid}).sound());
    const JobResult result = convert("facets.step", contentOf(folder / "out.step"));
    EXPECT_TRUE(holds(result, 1, volumeOf(plate())));
    EXPECT_EQ(countOf(result.outcome.shape, TopAbs_FACE), 7);
}

TEST_F(Supplied, AHexagonalHoleIsNoMesh) {
    writeModel(cut(box({0, 0, 0}, {40, 30, 5}), regularPrism({20, 15, -1}, {20, 15, 6}, 5, 6)), folder / "nut.step");
    const JobResult result = convert("in.step", contentOf(folder / "nut.step"));
    EXPECT_EQ(countOf(result.outcome.shape, GeomAbs_Plane), 12);
    EXPECT_TRUE(result.outcome.meshKind.empty());
}

TEST_F(Supplied, ExactAndTessellatedProductsBothBecomeSolids) {
    writeModel(box({50, 0, 0}, {60, 10, 10}), folder / "exact.step");
    const std::string both =
        replaced(contentOf(folder / "exact.step"), "DATA;",
                 "DATA;\n" + stepContexts() + tessellatedProduct(800000, "plate", tessellate(plate())));
    EXPECT_TRUE(holds(convert("both.step", both), 2, 1000 + volumeOf(plate())));
    EXPECT_TRUE(
        holds(convert("both.step", both, {.goal = Goal::PlanarSolid}), 2, 1000 + volumeOf(tessellate(plate()))));
}

TEST_F(Supplied, AnyBRepCanBeWrittenAsAMesh) {
    for (const char* name : {"out.stl", "out.3mf", "out.glb"}) {
        EXPECT_TRUE(repair(plate(), name, {.goal = Goal::Mesh}).sound()) << name;
        EXPECT_NEAR(volumeOf(meshOf(readModel(folder / name).shape)) / volumeOf(plate()), 1, 2e-3) << name;
    }
}

/// The solid with the first face of a type shifted, and sewn on again with a wide tolerance.
TopoDS_Shape withFaceShifted(const TopoDS_Shape& solid, GeomAbs_SurfaceType type, Vec3 shift) {
    BRepBuilderAPI_Sewing sewing(0.2);
    for (TopExp_Explorer face(solid, TopAbs_FACE); face.More(); face.Next()) {
        gp_Trsf motion;
        if (countOf(face.Current(), type) > 0) motion.SetTranslation(gp_Vec(std::exchange(shift, {})));
        sewing.Add(BRepBuilderAPI_Transform(face.Current(), motion, true).Shape());
    }
    sewing.Perform();
    return ShapeFix_Solid().SolidFromShell(TopoDS::Shell(sewing.SewedShape()));
}

TEST_F(Supplied, GapsThatAValidSolidHidesAreWarnedOfOrClosed) {
    const TopoDS_Shape solid = withFaceShifted(box({0, 0, 0}, {40, 30, 20}), GeomAbs_Plane, {-0.05, 0, 0});
    const JobResult passed = repair(solid, "out.brep", {.goal = Goal::PlanarSolid});
    ASSERT_EQ(passed.warnings.size(), 1U);
    EXPECT_NE(passed.warnings[0].find("--max-gap"), std::string::npos);

    const JobResult closed = repair(solid, "out.brep", {.goal = Goal::PlanarSolid, .maxGap = 0.001});
    EXPECT_TRUE(closed.sound() && closed.warnings.empty());
    EXPECT_LT(BRep_Tool::MaxTolerance(readModel(closed.output).shape, TopAbs_VERTEX), 0.001);

    // A fillet that has sunk into the part reaches neither of its flats.
    const TopoDS_Shape rounded =
        fillet(box({0, 0, 0}, {40, 30, 20}), 5, [](const Vec3& p) { return p.X() + p.Y() < 1; });
    const JobResult named = repair(withFaceShifted(rounded, GeomAbs_Cylinder, {0.05, 0.05, 0}), "out.brep",
                                   {.goal = Goal::PlanarSolid, .maxGap = 0.001});
    ASSERT_FALSE(named.sound());
    EXPECT_EQ(named.findings.faults[0].kind, FaultKind::Crack);
}

TEST_F(Supplied, AnEdgeThatIsOffItsSurfacesReturnsToThem) {
    const TopoDS_Shape solid = box({0, 0, 0}, {40, 30, 20});
    const TopoDS_Edge edge = TopoDS::Edge(TopExp_Explorer(solid, TopAbs_EDGE).Current());
    const gp_Pnt from = BRep_Tool::Pnt(TopExp::FirstVertex(edge));
    const gp_Pnt to = BRep_Tool::Pnt(TopExp::LastVertex(edge));
    const Vec3 bowed = (from.XYZ() + to.XYZ()) / 2 + Vec3(0.05, 0.05, 0);
    const double length = from.Distance(to);
    BRep_Builder().UpdateEdge(
        edge, interpolate(std::vector{from.XYZ(), bowed, to.XYZ()}, std::vector{0.0, length / 2, length}), 0.1);
    BRepLib::UpdateTolerances(solid);

    const JobResult result = repair(solid, "out.step", {.goal = Goal::PlanarSolid, .maxGap = 0.001});
    EXPECT_GT(BRep_Tool::MaxTolerance(result.model.shape, TopAbs_EDGE), 0.05);
    EXPECT_TRUE(holds(result, 1, 24000));
    EXPECT_LT(result.findings.audit.widestTolerance, 0.001);
}

TEST_F(Supplied, SplinesThatWereApproximatedApartAreJoined) {
    // Each face waves in its own way, which no motion of a whole face undoes.
    std::vector<TopoDS_Shape> faces;
    for (TopExp_Explorer face(BRepBuilderAPI_NurbsConvert(box({0, 0, 0}, {40, 30, 20})).Shape(), TopAbs_FACE);
         face.More(); face.Next()) {
        const auto spline =
            Handle(Geom_BSplineSurface)::DownCast(BRep_Tool::Surface(TopoDS::Face(face.Current()))->Copy());
        const std::array<double, 4> uv = [&] {
            std::array<double, 4> bounds{};
            BRepTools::UVBounds(TopoDS::Face(face.Current()), bounds[0], bounds[1], bounds[2], bounds[3]);
            return bounds;
        }();
        spline->Segment(uv[0], uv[1], uv[2], uv[3]);
        spline->IncreaseDegree(3, 3);
        for (int i = 1; i <= spline->NbUPoles(); ++i) {
            for (int j = 1; j <= spline->NbVPoles(); ++j) {
                const double phase = 7.0 * double(faces.size()) + 3 * i + 11 * j;
                spline->SetPole(
                    i, j,
                    spline->Pole(i, j).XYZ() + Vec3(std::sin(phase), std::cos(phase), std::sin(2 * phase)) * 0.02);
            }
        }
        faces.push_back(BRepBuilderAPI_MakeFace(spline, 1e-7));
    }
    const JobResult result = repair(compound(faces), "out.step", {.goal = Goal::PlanarSolid});
    EXPECT_TRUE(result.sound());
    EXPECT_LT(result.findings.audit.widestTolerance, 0.001);
    EXPECT_NEAR(volumeOf(result.outcome.shape), 24000, 50);
}

TEST_F(Supplied, ABorderBetweenColoursIsOneBetweenFaces) {
    // The two triangles of the top are red and blue, and the rest blue.
    const Mesh mesh = tessellate(box({0, 0, 0}, {40, 30, 5}));
    int top = 0;
    while (mesh.areaVector(top).Z() <= 0) ++top;
    const auto [a, b, c] = mesh.triangles[top];
    std::string object = R"(<object id="1" pid="5" pindex="0"><mesh><vertices>)";
    for (const Vec3& p : mesh.points) object += fmt::format(R"(<vertex x="{}" y="{}" z="{}"/>)", p.X(), p.Y(), p.Z());
    object += "</vertices><triangles>";
    for (const auto& corners : mesh.triangles)
        object += fmt::format(R"(<triangle v1="{}" v2="{}" v3="{}" {}/>)", corners[0], corners[1], corners[2],
                              corners == std::array{a, b, c} ? "p1=\"1\"" : "");
    const JobResult result = convert(
        "in.3mf",
        threeMfBytes(threeMfModel(
            R"(<basematerials id="5"><base displaycolor="#0000FF"/><base displaycolor="#ff0000ff"/></basematerials>)" +
                object + "</triangles></mesh></object>",
            R"(<item objectid="1"/>)")));
    EXPECT_TRUE(holds(result, 1, 6000));
    EXPECT_EQ(countOf(result.outcome.shape, TopAbs_FACE), 7);
    std::map<Colour, double> areas = areasIn(result);
    EXPECT_NEAR((areas[{1, 0, 0, 1}]), 600, 1e-6);
    EXPECT_NEAR((areas[{0, 0, 1, 1}]), 2500, 1e-6);
}

}  // namespace
}  // namespace brepair::test

#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <map>
#include <utility>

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

TEST_F(Supplied, GapsThatAValidSolidHidesAreWarnedOfOrClosed) {
    BRepBuilderAPI_Sewing sewing(0.2);
    double shift = 0.05;
    for (TopExp_Explorer face(box({0, 0, 0}, {40, 30, 20}), TopAbs_FACE); face.More(); face.Next()) {
        gp_Trsf motion;
        motion.SetTranslation(gp_Vec(-std::exchange(shift, 0), 0, 0));
        sewing.Add(BRepBuilderAPI_Transform(face.Current(), motion, true).Shape());
    }
    sewing.Perform();
    const TopoDS_Shape solid = ShapeFix_Solid().SolidFromShell(TopoDS::Shell(sewing.SewedShape()));

    const JobResult passed = repair(solid, "out.brep", {.goal = Goal::PlanarSolid});
    ASSERT_EQ(passed.warnings.size(), 1U);
    EXPECT_NE(passed.warnings[0].find("--max-gap"), std::string::npos);

    const JobResult closed = repair(solid, "out.brep", {.goal = Goal::PlanarSolid, .maxGap = 0.001});
    EXPECT_TRUE(closed.sound() && closed.warnings.empty());
    EXPECT_LT(BRep_Tool::MaxTolerance(readModel(closed.output).shape, TopAbs_VERTEX), 0.001);

    const JobResult named = repair(solid, "out.brep", {.goal = Goal::PlanarSolid, .maxGap = 1e-9});
    EXPECT_FALSE(named.sound());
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

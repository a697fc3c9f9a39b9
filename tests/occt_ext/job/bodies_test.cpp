#include <BRepAdaptor_Curve.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "core/mesh/mesh_shape.h"
#include "tests/occt_ext/job/converting.h"
#include "tests/support/messages.h"
#include "tests/support/model_text.h"

namespace brepair::test {
namespace {

using Bodies = Converting;

TopoDS_Shape block() { return box({0, 0, 0}, {30, 20, 10}); }
TopoDS_Shape drill() { return cylinder({10, 10, -2}, {10, 10, 12}, 3); }
constexpr double boredVolume = 6000 - 90 * pi;

/// Without the triangles that lie at one height.
Mesh openAt(Mesh mesh, double z) {
    std::erase_if(mesh.triangles, [&](const auto& corners) {
        return std::ranges::all_of(corners, [&](int v) { return mesh.points[v].Z() == z; });
    });
    return mesh;
}

std::string twoObjects(const TopoDS_Shape& first, const TopoDS_Shape& second) {
    return threeMfBytes(
        threeMfModel(threeMfObject("id='1'", tessellate(first)) + threeMfObject("id='2'", tessellate(second)),
                     "<item objectid='1'/><item objectid='2'/>"));
}

TEST_F(Bodies, TwoBoxesBecomeOneSolidOrAreAFault) {
    const Mesh soup = soupOf({block(), box({20, 15, 5}, {40, 25, 15})});
    const JobResult result = convert(soup);
    EXPECT_TRUE(holds(result, 1, 6000 + 2000 - 250));
    EXPECT_EQ(result.findings.audit.faces.total(), 12);

    const JobResult apart = convert(soup, {.repair{.unite = false}});
    EXPECT_EQ(countOf(readModel(apart.output).shape, TopAbs_SOLID), 2);
    ASSERT_FALSE(apart.sound());
    EXPECT_EQ(apart.findings.faults[0].kind, FaultKind::Intersection);
}

TEST_F(Bodies, APegKeepsItsCylinderAndOneThatIsFlushVanishes) {
    const JobResult proud = convert(soupOf({block(), cylinder({10, 10, 4}, {10, 10, 16}, 3)}));
    EXPECT_TRUE(holds(proud, 1, 6000 + 54 * pi));
    EXPECT_EQ(proud.findings.audit.faces.cylinders, 1);
    EXPECT_EQ(proud.findings.audit.faces.total(), 8);

    const JobResult flush = convert(soupOf({block(), cylinder({10, 10, 4}, {10, 10, 10}, 3)}));
    EXPECT_TRUE(holds(flush, 1, 6000));
    EXPECT_EQ(flush.findings.audit.faces.total(), 6);
}

TEST_F(Bodies, TwoPipesMeetInTheirTrueCurve) {
    const TopoDS_Shape main = cylinder({-15, 0, 0}, {15, 0, 0}, 6);
    const TopoDS_Shape branch = cylinder({0, 1, 0}, {3, 1, 15}, 3);
    const JobResult result = convert(soupOf({main, branch}));
    EXPECT_TRUE(holds(result, 1, volumeOf(fuse(main, branch))));
    EXPECT_EQ(result.findings.audit.faces.cylinders, 2);
    EXPECT_EQ(result.findings.audit.faces.total(), 5);
    for (TopExp_Explorer edge(result.outcome.shape, TopAbs_EDGE); edge.More(); edge.Next())
        EXPECT_LT(BRepAdaptor_Curve(TopoDS::Edge(edge.Current())).Tolerance(), 1e-3);
}

TEST_F(Bodies, APartPastedTwiceAHairApartIsOnePart) {
    const Mesh part = tessellate(cut(block(), drill()));
    Mesh copy = part;
    for (Vec3& point : copy.points) point += Vec3(2e-4, 1e-4, 0);
    append(copy, part);
    const JobResult result = convert(copy);
    EXPECT_TRUE(result.sound());
    EXPECT_NEAR(volumeOf(result.outcome.shape), boredVolume, 0.5);
    EXPECT_EQ(result.findings.audit.faces.cylinders, 1);
    EXPECT_EQ(result.findings.audit.faces.total(), 7);
}

TEST_F(Bodies, OpenStudsJoinThePlateThatTheyStandOnOrIn) {
    Mesh soup = tessellate(block());
    append(soup, openAt(tessellate(cylinder({10, 10, 10}, {10, 10, 12}, 3)), 10));
    append(soup, openAt(tessellate(box({20, 5, 9}, {22, 15, 11})), 9));
    EXPECT_TRUE(holds(convert(soup), 1, 6000 + 18 * pi + 20));
}

TEST_F(Bodies, ABossWhoseFootWasLeftInsideIsOneSolid) {
    const TopoDS_Shape boss = cylinder({10, 10, 10}, {10, 10, 15}, 3);
    Mesh soup = tessellate(fuse(block(), boss));
    const Mesh alone = tessellate(boss);
    for (int t = 0; t < alone.triangleCount(); ++t)
        if (alone.centroid(t).Z() == 10) append(soup, subMeshOf(alone, std::vector{t}));
    EXPECT_TRUE(holds(convert(soup), 1, 6000 + 45 * pi));
}

TEST_F(Bodies, AnInlayInAGrooveFillsIt) {
    const TopoDS_Shape wedge = prism({{10, 0, 10}, {15, 0, 5}, {20, 0, 10}}, {0, 20, 0});
    EXPECT_TRUE(holds(convert(soupOf({cut(block(), wedge), wedge}), {.repair{.unite = true}}), 1, 6000));
}

TEST_F(Bodies, ClosedLettersOnAPlateStayApartUnlessAskedFor) {
    const Mesh soup = soupOf({block(), box({2, 2, 10}, {4, 12, 11}), box({6, 2, 10}, {8, 12, 11})});
    EXPECT_TRUE(holds(convert(soup), 3, 6040));
    EXPECT_TRUE(holds(convert(soup, {.repair{.unite = true}}), 1, 6040));
}

TEST_F(Bodies, AnObjectInsideAnotherKeepsItsMaterial) {
    const TopoDS_Shape insert = box({5, 5, 2}, {15, 15, 7});
    const JobResult nested = convert("in.3mf", twoObjects(block(), insert));
    EXPECT_TRUE(holds(nested, 2, 6500));
    EXPECT_TRUE(mentions(nested.warnings.at(0), "overlap"));
    EXPECT_TRUE(holds(convert("in.3mf", twoObjects(block(), insert), {.repair{.unite = true}}), 1, 6000));

    const JobResult filled = convert("in.3mf", twoObjects(cut(block(), insert), insert));
    EXPECT_TRUE(holds(filled, 2, 6000));
    EXPECT_TRUE(filled.warnings.empty());
    EXPECT_TRUE(checkFile({.input = folder / "in.3mf"}).sound());
}

TEST_F(Bodies, ANegativeVolumeDrillsATrueBore) {
    const std::string objects = threeMfObject("id='1'", tessellate(block())) +
                                threeMfObject("id='2'", tessellate(drill())) +
                                "<object id='3'><components><component objectid='1'/><component objectid='2'/>"
                                "</components></object>";
    const JobResult result =
        convert("in.3mf", threeMfBytes(threeMfModel(objects, "<item objectid='3'/>"),
                                       {{"Metadata/model_settings.config",
                                         "<config><object id='3'><part id='1' subtype='normal_part'/>"
                                         "<part id='2' subtype='negative_part'/></object></config>"}}));
    EXPECT_TRUE(holds(result, 1, boredVolume));
    EXPECT_EQ(result.findings.audit.faces.cylinders, 1);
    EXPECT_EQ(result.findings.audit.faces.total(), 7);
}

TEST_F(Bodies, AVoidIsWrittenInTheObjectOfItsBody) {
    const auto input = folder.write("in.stl", binaryStl(tessellate(cut(block(), box({5, 5, 2}, {15, 15, 7})))));
    EXPECT_TRUE(runJob({.input = input, .output = folder / "out.3mf", .pipeline{.goal = Goal::Mesh}}).sound());
    const Model model = readModel(folder / "out.3mf");
    EXPECT_EQ(model.parts.size(), 1U);
    EXPECT_NEAR(volumeOf(meshOf(model.shape)), 5500, 1e-6);
}

TEST_F(Bodies, SolidsOfOnePartAreFusedToo) {
    writeModel(compound({block(), cylinder({10, 10, 4}, {10, 10, 16}, 3)}), folder / "both.brep");
    EXPECT_FALSE(checkFile({.input = folder / "both.brep"}).sound());
    const JobResult result = convert("in.brep", contentOf(folder / "both.brep"));
    EXPECT_TRUE(holds(result, 1, 6000 + 54 * pi));
    EXPECT_EQ(result.findings.audit.faces.total(), 8);
    EXPECT_FALSE(convert("in.brep", contentOf(folder / "both.brep"), {.repair{.unite = false}}).sound());
}

}  // namespace
}  // namespace brepair::test

#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepTools.hxx>
#include <Message_ProgressIndicator.hxx>
#include <TopoDS_Iterator.hxx>
#include <gp_Pln.hxx>

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "brepair/stages.h"
#include "core/mesh/mesh_shape.h"
#include "tests/core/heal/damage.h"
#include "tests/support/disturb.h"
#include "tests/support/messages.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

TopoDS_Shape plate() { return cut(box({0, 0, 0}, {30, 20, 10}), cylinder({15, 10, -1}, {15, 10, 11}, 4)); }

TopoDS_Shape tray() {
    Shapes faces = looseFacesOf(box({0, 0, 0}, {30, 20, 10}));
    faces.pop_back();
    return compound(faces);
}

const v0::Decision& firstOf(const v0::Result& result, const std::string& kind) {
    return result.decisions.at(std::ranges::find(result.decisions, kind, &v0::Decision::kind) -
                               result.decisions.begin());
}

std::string textOf(const TopoDS_Shape& shape) {
    std::ostringstream text;
    BRepTools::Write(shape, text);
    // The flags that say whether a shape has been checked, or may be added to, are no part of it.
    std::istringstream lines(text.str());
    std::string kept;
    for (std::string line; std::getline(lines, line);)
        if (line.size() != 7 || line.find_first_not_of("01") != std::string::npos) kept += line + '\n';
    return kept;
}

TEST(Library, ConvertLinksEachRegionToItsFace) {
    const v0::Result result = v0::convert(shapeOf(tessellate(plate())));
    EXPECT_TRUE(result.sound());
    EXPECT_TRUE(isClosedSolid(result.shape));
    EXPECT_TRUE(result.history.IsNull());
    const auto bore = std::ranges::find_if(result.decisions, [](auto& d) { return d.chosen.action == "cylinder"; });
    ASSERT_NE(bore, result.decisions.end());
    ASSERT_EQ(bore->faces.size(), 1);
    EXPECT_EQ(countOf(bore->faces[0], GeomAbs_Cylinder), 1);
}

TEST(Library, FacesThatAreAllTrianglesAreTakenForAMesh) {
    const Mesh mesh = tessellate(plate());
    Shapes facets;
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        const int second = 1 + t % 2;
        const gp_Pln plane(mesh.corner(t, 0), mesh.areaVector(t) * (second == 1 ? 1 : -1));
        BRepBuilderAPI_MakePolygon sides(mesh.corner(t, 0), mesh.corner(t, second), mesh.corner(t, 3 - second), true);
        facets.push_back(BRepBuilderAPI_MakeFace(plane, sides.Wire(), false));
        if (second == 2) facets.back().Reverse();
    }
    for (const v0::Fault& fault : v0::check(compound(facets))) ADD_FAILURE() << fault.description;
    EXPECT_EQ(countOf(v0::convert(compound(facets)).shape, TopAbs_FACE), 7);
}

TEST(Library, MeshInSeveralFacesIsOneMesh) {
    std::array<Mesh, 2> halves{tessellate(plate()), tessellate(plate())};
    halves[0].triangles.resize(20);
    halves[1].triangles.erase(halves[1].triangles.begin(), halves[1].triangles.begin() + 20);
    EXPECT_TRUE(v0::check(compound({shapeOf(halves[0]), shapeOf(halves[1])})).empty());
    EXPECT_FALSE(v0::check(shapeOf(halves[1])).empty());
}

TEST(Library, InstancesThatTouchStayApartAndShareTheirPart) {
    const TopoDS_Shape part = compound(jostled(looseFacesOf(plate()), 0.01, 1));
    gp_Trsf aside;
    aside.SetTranslation({30, 0, 0});
    const v0::Result result = v0::repair(compound({part, part.Moved(aside)}));
    EXPECT_TRUE(result.sound());
    ASSERT_EQ(countOf(result.shape, TopAbs_SOLID), 2);
    TopoDS_Iterator instance(result.shape);
    const TopoDS_Shape first = instance.Value();
    instance.Next();
    EXPECT_TRUE(first.IsPartner(instance.Value()));
}

TEST(Library, AnAlternativeOfOneRunOverrulesTheNext) {
    const v0::Result filled = v0::repair(tray());
    EXPECT_TRUE(filled.sound());
    const v0::Decision& hole = firstOf(filled, "hole");
    const auto leave = std::ranges::find(hole.alternatives, "leave", &v0::Choice::action);
    ASSERT_NE(leave, hole.alternatives.end());

    const v0::Result open = v0::repair(tray(), {}, {{hole.id, *leave}, {"seam-0000000000000001", {"separate"}}});
    EXPECT_FALSE(open.sound());
    EXPECT_EQ(countOf(open.shape, TopAbs_FACE), 5);
    EXPECT_TRUE(firstOf(open, "hole").overridden);
    ASSERT_EQ(open.warnings.size(), 1);
    EXPECT_TRUE(mentions(open.warnings[0], "seam-0000000000000001"));
}

TEST(Library, SessionGivesOptionsAndOverrides) {
    const Scratch scratch;
    const v0::Session session = v0::readSession(scratch.write("s.json", R"({"version": 1,
        "options": {"tolerance": 0.25, "fillHoles": false, "align": true},
        "overrides": [{"id": "regularity-00000000000000ff", "action": "impose", "value": 8}]})"));
    EXPECT_EQ(session.options.tolerance, 0.25);
    EXPECT_FALSE(session.options.fillHoles);
    EXPECT_TRUE(session.options.align);
    EXPECT_EQ(session.overrides.at("regularity-00000000000000ff").value, 8);
    EXPECT_TRUE(mentions(failureOf<v0::Error>([&] { v0::readSession(scratch / "none.json"); }), "none.json"));
}

TEST(Library, ReplaysTheInstructionsOfASession) {
    const Scratch scratch;
    const v0::Session session = v0::readSession(scratch.write("s.json", R"({"version": 2,
        "overrides": [{"id": "instruction-0000000000000001", "action": "distance", "value": 12}],
        "places": {"instruction-0000000000000001": {"box": [[5, 5, 0], [5, 5, 10]], "points": [[5, 5, 10], [5, 5, 0]]}}})"));
    const v0::Result result =
        v0::convert(shapeOf(tessellate(box({0, 0, 0}, {20, 30, 10}))), session.options, session.overrides);
    EXPECT_TRUE(result.sound());
    EXPECT_NEAR(volumeOf(result.shape), 20 * 30 * 12, 1e-6);
}

TEST(Library, MaxDeviationAndUniteReachTheStages) {
    const TopoDS_Shape mesh = shapeOf(tessellate(plate(), 0.05, 30 * degree));
    EXPECT_EQ(countOf(v0::convert(mesh).shape, GeomAbs_Cylinder), 1);
    const v0::Result bound = v0::convert(mesh, {.maxDeviation = 0.001});
    EXPECT_TRUE(bound.sound());
    EXPECT_EQ(countOf(bound.shape, GeomAbs_Cylinder), 0);

    const TopoDS_Shape stack = shapeOf(tessellate(compound({plate(), box({1, 1, 10}, {3, 3, 11})})));
    EXPECT_EQ(countOf(v0::convert(stack).shape, TopAbs_SOLID), 2);
    EXPECT_EQ(countOf(v0::convert(stack, {.unite = true}).shape, TopAbs_SOLID), 1);
}

TEST(Library, CheckNamesEachCrackAndTheHole) {
    const std::vector<v0::Fault> faults = v0::check(tray());
    EXPECT_EQ(std::ranges::count(faults, "crack", &v0::Fault::kind), 8);
    EXPECT_EQ(std::ranges::count(faults, "hole", &v0::Fault::kind), 1);
    EXPECT_TRUE(v0::check(plate()).empty());
}

TEST(Library, AlignedResultIsJudgedWhereItWasMoved) {
    const v0::Result result = v0::convert(shapeOf(tessellate(posed(plate(), 3))), {.align = true});
    EXPECT_TRUE(result.sound());
    EXPECT_GT(result.motion.TranslationPart().Modulus(), 1);
}

TEST(Library, StagesLeaveTheirInputAsItIs) {
    const TopoDS_Shape loose = compound(jostled(looseFacesOf(asSplines(plate())), 0.01, 2));
    const TopoDS_Shape rough = disturbed(plate(), 0.01, 1);
    const std::string before = textOf(compound({loose, rough}));
    EXPECT_TRUE(v0::repair(loose).sound());
    EXPECT_TRUE(v0::convert(loose).sound());
    EXPECT_TRUE(v0::beautify(rough).sound());
    EXPECT_TRUE(textOf(compound({loose, rough})) == before);
}

TEST(Library, BadInputIsAnErrorThatSaysWhy) {
    auto failure = [](const TopoDS_Shape& shape, const v0::Options& options = {}, const v0::Overrides& overrides = {}) {
        return failureOf<v0::Error>([&] { v0::convert(shape, options, overrides); });
    };
    EXPECT_TRUE(mentions(failure({}), "holds no face"));
    EXPECT_TRUE(mentions(failure(compound({})), "holds no face"));
    EXPECT_TRUE(mentions(failure(shapeOf({{{0, 0, 0}, {1, 0, 0}, {0, NAN, 0}}, {{0, 1, 2}}})), "not a number"));
    EXPECT_TRUE(mentions(failure(plate(), {.tolerance = NAN}), "tolerance"));
    EXPECT_TRUE(mentions(failure(plate(), {.regularity = 2}), "regularity"));
    EXPECT_TRUE(mentions(failure(plate(), {}, {{"seam 3", {"merge"}}}), "'seam 3' is not the id"));
    EXPECT_TRUE(mentions(failure(plate(), {}, {{"seam-0000000000000001", {"weld"}}}), "'weld' is not an action"));
    EXPECT_TRUE(mentions(failureOf<v0::Error>([] { v0::beautify(shapeOf(tessellate(plate()))); }), "is a mesh"));
}

/// Asks to stop once any progress has been made.
struct Impatient : Message_ProgressIndicator {
    Standard_Boolean UserBreak() override { return GetPosition() > 0; }
    void Show(const Message_ProgressScope& /*scope*/, Standard_Boolean /*force*/) override {}
};

TEST(Library, ProgressCancels) {
    const Handle(Impatient) indicator = new Impatient;
    EXPECT_THROW(v0::convert(shapeOf(tessellate(plate())), {}, {}, indicator->Start()), v0::Cancelled);
}

}  // namespace
}  // namespace brepair::test

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRep_Tool.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <random>

#include "core/assemble/builder.h"
#include "core/audit/audit.h"
#include "core/geometry/errors.h"
#include "core/layout/shape_layout.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "tests/core/beautify/shapes.h"
#include "tests/support/disturb.h"

namespace brepair::test {
namespace {

TopoDS_Shape flange() {
    std::vector<Vec3> centres(6);
    for (int k = 0; k < 6; ++k) centres[k] = {20 * std::cos(k * pi / 3), 20 * std::sin(k * pi / 3), 0};
    return drilled(drilled(cylinder({0, 0, 0}, {0, 0, 6}, 30), centres, 2.5), {{0, 0, 0}}, 8);
}

TopoDS_Shape roundedBlock() { return drilled(fillet(box({0, 0, 0}, {40, 30, 20}), 4), {{12, 15, 0}, {28, 15, 0}}, 3); }

std::vector<double> radiiOf(const TopoDS_Shape& shape) {
    std::vector<double> radii;
    for (const Layout::Patch& patch : layoutOf(shape).layout.patches)
        if (patch.surface.kind == SurfaceKind::Cylinder) radii.push_back(std::round(patch.surface.radius * 1e8) / 1e8);
    std::ranges::sort(radii);
    return radii;
}

Overrides overriding(const Outcome& outcome, std::string_view words, const Choice& choice) {
    const Decision* decision = decisionSaying(outcome, words);
    if (decision == nullptr) throw std::runtime_error("no such decision among\n" + reasonsOf(outcome));
    Overrides overrides;
    overrides.set(decision->id, choice);
    return overrides;
}

/// The papers' cube: each face turned by up to 3° and shifted by up to 0.1, and its edges where the faces now meet.
TopoDS_Shape crookedCube(unsigned seed) {
    std::mt19937 dice(seed);
    auto upTo = [&](double most) { return most * (2.0 * double(dice()) / std::mt19937::max() - 1); };
    TopoDS_Shape cube = box({-2, -2, -2}, {2, 2, 2});
    for (const Vec3& normal :
         {Vec3(1, 0, 0), Vec3(-1, 0, 0), Vec3(0, 1, 0), Vec3(0, -1, 0), Vec3(0, 0, 1), Vec3(0, 0, -1)}) {
        const double azimuth = upTo(pi);
        const Vec3 aside =
            perpendicular(normal) * std::cos(azimuth) + cross(normal, perpendicular(normal)) * std::sin(azimuth);
        const Vec3 tilted = normal + aside * std::tan(upTo(3 * degree));
        cube = sliced(cube, normal * (1 + upTo(0.1)), tilted);
    }
    return cube;
}

TEST(Beautify, AHoleThatTouchesAWallKeepsItsVertexOnThePointOfContact) {
    const TopoDS_Shape step = fuse(box({0, 0, 0}, {40, 30, 6}), box({0, 20, 6}, {40, 30, 12}));
    const TopoDS_Shape part = cut(step, cylinder({17, 16, -1}, {17, 16, 6}, 4));
    const Outcome outcome = beautify(disturbed(part, 0.002, 1), {0.02});
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_NE(decisionSaying(outcome, "with tangent edges, moved"), nullptr) << reasonsOf(outcome);
    EXPECT_LT(BRep_Tool::MaxTolerance(outcome.shape, TopAbs_VERTEX), 1e-6);
}

TEST(Beautify, ThePapersCubeComesBackWhenRegularityIsFavoured) {
    for (unsigned seed = 1; seed <= 10; ++seed) {
        const Outcome outcome = beautify(crookedCube(seed), {.regularity = 1});
        EXPECT_TRUE(areCongruent(outcome.shape, box({0, 0, 0}, {2, 2, 2}))) << seed << '\n' << reasonsOf(outcome);
    }
    EXPECT_FALSE(areCongruent(beautify(crookedCube(1), {.regularity = 0}).shape, box({0, 0, 0}, {2, 2, 2})));
}

TEST(Beautify, ADisturbedPartComesBackWithExactBlendsInAnyPose) {
    for (unsigned seed = 1; seed <= 3; ++seed) {
        const Outcome outcome = beautify(disturbed(posed(roundedBlock(), seed), 0.02, seed));
        EXPECT_TRUE(isClosedSolid(outcome.shape));
        EXPECT_TRUE(areCongruent(outcome.shape, roundedBlock())) << reasonsOf(outcome);
        EXPECT_LT(audit(outcome.shape).widestTolerance, 1e-5);
    }
}

TEST(Beautify, OnAnExactPartASmallStepAndADraftAreDesign) {
    const TopoDS_Shape part = sliced(cut(box({0, 0, 0}, {40, 30, 20}), box({-1, -1, 19.98}, {15, 31, 21})), {40, 0, 0},
                                     {1, 0, std::tan(0.5 * degree)});
    EXPECT_TRUE(areCongruent(beautify(part).shape, part));
}

TEST(Beautify, SlipsOnAnExactPartAreMended) {
    const TopoDS_Shape part = drilled(
        sliced(box({0, 0, 0}, {41, 30, 20}), {40, 0, 10}, {1, 0, std::tan(0.02 * degree)}), {{12, 15, 0}}, 2.9996 / 2);
    EXPECT_TRUE(areCongruent(beautify(part).shape, drilled(box({0, 0, 0}, {40, 30, 20}), {{12, 15, 0}}, 1.5)));
}

TEST(Beautify, AHoleThatJustReachesAWallTouchesIt) {
    const TopoDS_Shape part = cut(cut(box({0, 0, 0}, {40, 30, 20}), box({10, 10, 12}, {31, 20, 21})),
                                  cylinder({20, 15, -1}, {20, 15, 13}, 5));
    const Outcome outcome = beautify(disturbed(part, 0.02, 1));
    EXPECT_TRUE(decisionSaying(outcome, "with tangent edges, moved")) << reasonsOf(outcome);
    EXPECT_TRUE(areCongruent(outcome.shape, part));
}

TEST(Beautify, FreeFormFacesPassThroughJoined) {
    // The side of the bore closes on itself; its floor does not.
    const TopoDS_Shape bore = BRepBuilderAPI_NurbsConvert(cylinder({20, 15, 8}, {20, 15, 21}, 6)).Shape();
    const TopoDS_Shape part = BRepAlgoAPI_Cut(drilled(box({0, 0, 0}, {40, 30, 20}), {{6, 6, 0}}, 1.999), bore).Shape();
    const Outcome outcome = beautify(part, {0.01});
    EXPECT_TRUE(outcome.faults.empty()) << reasonsOf(outcome);
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_EQ(radiiOf(outcome.shape), std::vector{2.0});
    EXPECT_GE(countOf(outcome.shape, GeomAbs_BSplineSurface), 2);
    EXPECT_LT(audit(outcome.shape).widestTolerance, 1e-3);
}

TEST(Beautify, VoidsAndSeveralBodiesAreKept) {
    const TopoDS_Shape hollow = cut(box({0, 0, 0}, {20, 20, 20}), sphere({10, 10, 10}, 5));
    const Audit result = audit(beautify(compound({hollow, box({30, 0, 0}, {40, 10, 10})})).shape);
    EXPECT_TRUE(result.valid);
    EXPECT_EQ(result.bodies, 2);
    EXPECT_EQ(result.voids, 1);
}

TEST(Beautify, BadInputIsRefused) {
    EXPECT_THROW(beautify({}), InputError);
    EXPECT_THROW(beautify(shapeOf(tessellate(flange()))), InputError);
    EXPECT_THROW(beautify(flange(), {.regularity = 2}), InputError);
    EXPECT_THROW(beautify(flange(), {.lockedFaces = {10}}), InputError);
}

class Flange : public testing::Test {
protected:
    TopoDS_Shape input = disturbed(flange(), 0.02, 1);
    Outcome first = beautify(input);
};

TEST_F(Flange, ADecisionSpeaksOfHolesAndGivesTheirFacesAndAxes) {
    const Decision* circle = decisionSaying(first, "6 holes Ø5 on a Ø40 circle, moved at most 0.0");
    ASSERT_TRUE(circle) << reasonsOf(first);
    EXPECT_EQ(circle->chosen, (Choice{Action::Impose, {}, 40}));
    EXPECT_EQ(circle->place.lines.size(), 6);
    ASSERT_EQ(circle->place.resultElements.size(), 6);
    const ShapeLayout before = layoutOf(input);
    const ShapeLayout after = layoutOf(first.shape);
    for (const int face : circle->place.resultElements)
        EXPECT_NEAR(after.layout.patches[face].surface.radius, 2.5, 1e-9);
    for (const int face : circle->place.inputElements) {
        ASSERT_EQ(first.history->Modified(before.faces[face]).Size(), 1);
        EXPECT_NEAR(surfaceOf(TopoDS::Face(first.history->Modified(before.faces[face]).First())).radius, 2.5, 1e-9);
    }
}

TEST_F(Flange, TheSolidFollowsAValueThatIsSet) {
    const Outcome wider = beautify(input, {}, overriding(first, "6 holes Ø5,", {Action::Impose, {}, 6.5}));
    EXPECT_TRUE(wider.unapplied.empty());
    EXPECT_TRUE(isClosedSolid(wider.shape));
    EXPECT_EQ(radiiOf(wider.shape), (std::vector<double>{3.25, 3.25, 3.25, 3.25, 3.25, 3.25, 8, 30}));
    EXPECT_TRUE(decisionSaying(wider, "6 holes Ø6.5 on a Ø40 circle")) << reasonsOf(wider);

    const Outcome further = beautify(input, {}, overriding(first, "on a Ø40 circle", {Action::Impose, {}, 48}));
    EXPECT_TRUE(isClosedSolid(further.shape));
    EXPECT_TRUE(decisionSaying(further, "6 holes Ø5 on a Ø48 circle")) << reasonsOf(further);
}

TEST_F(Flange, AValueThatBreaksTheSolidIsNotApplied) {
    const Outcome outcome = beautify(input, {}, overriding(first, "6 holes Ø5,", {Action::Impose, {}, 30}));
    EXPECT_EQ(outcome.unapplied.size(), 1);
    EXPECT_TRUE(areCongruent(outcome.shape, flange()));
    EXPECT_EQ(beautify(input, {}, overriding(first, "6 holes Ø5,", {Action::Impose, {}, -1})).unapplied.size(), 1);
}

TEST_F(Flange, ALockedFaceStaysAndTheRestAgreesWithIt) {
    const ShapeLayout before = layoutOf(input);
    const int rim = decisionSaying(first, "1 cylinder Ø60,")->place.inputElements.front();
    Overrides overrides;
    overrides.set(lockIdOf(before.faces[rim]), {Action::Keep});
    const Outcome outcome = beautify(input, {}, overrides);
    const Surface was = before.layout.patches[rim].surface;
    const Surface is = surfaceOf(TopoDS::Face(outcome.history->Modified(before.faces[rim]).First()));
    EXPECT_LT(distance(was.origin, is.origin), 1e-12);
    for (const Layout::Patch& patch : layoutOf(outcome.shape).layout.patches)
        EXPECT_LT(norm(cross(patch.surface.axis, was.axis)), 1e-12);
    EXPECT_TRUE(outcome.find(lockIdOf(before.faces[rim]))->overridden);
}

TEST(Overrides, ARejectedRegularityStaysInexact) {
    const TopoDS_Shape input = drilled(box({0, 0, 0}, {40, 30, 6}), {{9, 8, 0}}, 2.498);
    const Overrides overrides = overriding(beautify(input, {0.02}), "1 hole Ø5,", {Action::Reject});
    const Outcome outcome = beautify(input, {0.02}, overrides);
    EXPECT_EQ(radiiOf(outcome.shape), std::vector{2.498});
    EXPECT_TRUE(outcome.find(overrides.begin()->first)->overridden);
}

TEST(Overrides, AForcedRegularityDisplacesTheOneThatItConflictsWith) {
    // Steps of 4 and 6 cannot also make up a length of 10.5.
    const TopoDS_Shape input = cut(box({0, 0, 0}, {10.013, 30, 6}), box({-1, -1, 3}, {4.003, 31, 7}));
    const Outcome first = beautify(input, {0.02});
    const Overrides overrides = overriding(first, "2 planes 10 apart", {Action::Impose, {}, 10.5});
    const Outcome outcome = beautify(input, {0.02}, overrides);
    EXPECT_TRUE(decisionSaying(outcome, "2 planes 10.5 apart, moved")) << reasonsOf(outcome);
    EXPECT_TRUE(decisionSaying(outcome, "conflicts with \"")) << reasonsOf(outcome);
}

TEST(Align, MovesAPosedPartOntoItsAxesAndOtherwiseItStays) {
    const TopoDS_Shape input = disturbed(posed(flange(), 4), 0.02, 2);
    const Vec3 axis = layoutOf(input).layout.patches.front().surface.axis;
    Pipeline pipeline(input);
    EXPECT_LT(norm(cross(layoutOf(pipeline.run({.goal = Goal::RegularSolid}).shape).layout.patches.front().surface.axis,
                         axis)),
              1e-3);
    for (const Layout::Patch& patch :
         layoutOf(pipeline.run({.goal = Goal::RegularSolid, .align = true}).shape).layout.patches) {
        const Surface& s = patch.surface;
        EXPECT_NEAR(std::max({std::abs(s.axis.X()), std::abs(s.axis.Y()), std::abs(s.axis.Z())}), 1, 1e-14);
        if (s.radius > 5) {
            EXPECT_LT(norm(cross(s.origin, s.axis)), 1e-8);
        }
    }
}

TEST(Convert, MakesAPosedMeshExactUnlessToldNotTo) {
    Pipeline pipeline(shapeOf(inSinglePrecision(tessellate(posed(flange(), 2)))));
    const Outcome outcome = pipeline.run();
    const std::vector<double> exact{2.5, 2.5, 2.5, 2.5, 2.5, 2.5, 8, 30};
    EXPECT_EQ(radiiOf(outcome.shape), exact);
    ASSERT_TRUE(decisionSaying(outcome, "6 holes Ø5 on a Ø40 circle")) << reasonsOf(outcome);
    EXPECT_EQ(decisionSaying(outcome, "on a Ø40 circle")->place.resultElements.size(), 6);
    EXPECT_NE(radiiOf(pipeline.run({.beautify = false}).shape), exact);

    const Outcome wider = pipeline.run({}, overriding(outcome, "6 holes Ø5,", {Action::Impose, {}, 5.5}));
    EXPECT_TRUE(isClosedSolid(wider.shape));
    EXPECT_EQ(radiiOf(wider.shape), (std::vector<double>{2.75, 2.75, 2.75, 2.75, 2.75, 2.75, 8, 30}));
    const Outcome further = pipeline.run({}, overriding(outcome, "on a Ø40 circle", {Action::Impose, {}, 48}));
    EXPECT_TRUE(isClosedSolid(further.shape));
    EXPECT_EQ(radiiOf(further.shape), exact);
    EXPECT_TRUE(decisionSaying(further, "on a Ø48 circle")) << reasonsOf(further);
}

TEST(ShapeLayout, AssemblesToTheSameSolid) {
    for (const TopoDS_Shape& part :
         {roundedBlock(), flange(), torus({0, 0, 0}, {0, 1, 0}, 9, 2), cone({0, 0, 0}, {0, 0, 5}, 4, 0)}) {
        Memo memo;
        const Build built = build(layoutOf(part).layout, memo);
        EXPECT_TRUE(built.failures.empty());
        const Assembly assembly = assemble(built);
        EXPECT_TRUE(isClosedSolid(assembly.shape));
        EXPECT_TRUE(areCongruent(assembly.shape, part));
    }
}

}  // namespace
}  // namespace brepair::test

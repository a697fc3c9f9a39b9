#include <gtest/gtest.h>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "tests/core/pipeline/converted.h"

namespace brepair::test {
namespace {

Mesh drilledPlate() { return tessellate(cut(box({0, 0, 0}, {30, 20, 6}), cylinder({11, 9, -1}, {11, 9, 7}, 3))); }

const Decision& regionOf(const Outcome& outcome, Action action) {
    return outcome.decisions.at(std::ranges::find(outcome.decisions, Choice{action}, &Decision::chosen) -
                                outcome.decisions.begin());
}

Overrides saying(const DecisionId& id, const Choice& choice) {
    Overrides overrides;
    overrides.set(id, choice);
    return overrides;
}

TEST(Regions, EachFaceHasADecisionWhoseIdIgnoresTriangleOrder) {
    const Outcome outcome = rebuilt(drilledPlate());
    EXPECT_EQ(outcome.decisions.size(), 7);
    const Decision& hole = regionOf(outcome, Action::Cylinder);
    ASSERT_EQ(hole.place.resultElements.size(), 1);
    EXPECT_EQ(&outcome.decisions[outcome.resultPieces[hole.place.resultElements[0]]], &hole);
    EXPECT_EQ(regionOf(rebuild(shapeOf(shuffled(inSinglePrecision(drilledPlate()), 99))), Action::Cylinder).id,
              hole.id);
}

TEST(Regions, KeptFacetsJoinTheirNeighbours) {
    const Decision hole = regionOf(rebuilt(drilledPlate()), Action::Cylinder);
    const Outcome outcome = rebuilt(drilledPlate(), saying(hole.id, {Action::Facets}));
    EXPECT_EQ(censusOf(outcome.shape), (Census{6 + int(hole.place.inputElements.size()) / 2}));
    EXPECT_NEAR(volumeOf(outcome.shape), volumeOf(drilledPlate()), 1e-3);
    EXPECT_TRUE(outcome.find(hole.id)->overridden);
}

TEST(Regions, ASurfaceThatCannotFitIsRefusedWithTheReason) {
    const DecisionId hole = regionOf(rebuilt(drilledPlate()), Action::Cylinder).id;
    const Outcome outcome = rebuilt(drilledPlate(), saying(hole, {Action::Plane}));
    EXPECT_EQ(censusOf(outcome.shape), (Census{6, 1}));
    ASSERT_EQ(outcome.unapplied.size(), 1);
    EXPECT_NE(outcome.unapplied[0].reason.find("misses a vertex"), std::string::npos);
}

TEST(Regions, AnotherSurfaceCanBeChosen) {
    const Mesh band = tessellate(cone({0, 0, 0}, {0, 0, 0.5}, 5, 4.7), 0.05);
    const DecisionId side = regionOf(rebuilt(band), Action::Cone).id;
    EXPECT_EQ(censusOf(rebuilt(band, saying(side, {Action::Sphere})).shape), (Census{2, 0, 0, 1}));
}

TEST(Regions, TwoFlatsCanBeMerged) {
    const Mesh roof = tessellate(prism({{0, 0, 0}, {20, 0, 0}, {20, 5, 0}, {8, 5.01, 0}, {0, 5, 0}}, {0, 0, 6}));
    std::vector<DecisionId> slopes;
    for (const Decision& decision : rebuilt(roof).decisions)
        if (decision.place.box.low.Y() > 4) slopes.push_back(decision.id);
    ASSERT_EQ(slopes.size(), 2);
    EXPECT_EQ(censusOf(rebuilt(roof, saying(slopes[0], {Action::MergeWith, slopes[1]})).shape), (Census{6}));
}

TEST(Regions, AFaceThatTheFileRejectsIsLoweredStepByStep) {
    const std::array faults{
        Fault{FaultKind::InvalidShape, "", 0, {.point = {14, 9, 3}, .box = {{0, 0, 0}, {30, 20, 6}}}}};
    Memo memo;
    Conversion conversion(shapeOf(drilledPlate()), {}, {}, memo);
    ASSERT_TRUE(conversion.answer(faults, false));
    const Outcome straightened = conversion.outcome();
    EXPECT_TRUE(isClosedSolid(straightened.shape));
    EXPECT_EQ(censusOf(straightened.shape), (Census{6, 1}));
    EXPECT_GT(countOf(straightened.shape, TopAbs_EDGE), 40);

    ASSERT_TRUE(conversion.answer(faults, false));
    const Outcome& faceted = conversion.outcome();
    EXPECT_TRUE(isClosedSolid(faceted.shape));
    EXPECT_EQ(censusOf(faceted.shape)[1], 0);
    EXPECT_NE(regionOf(faceted, Action::Facets).reason.find("invalid in the written file"), std::string::npos);
}

TEST(Regions, PlanarOnlyMergesFlatsAndNothingElse) {
    const TopoDS_Shape result = rebuild(shapeOf(drilledPlate()), {.planarOnly = true}).shape;
    EXPECT_TRUE(isClosedSolid(result));
    EXPECT_EQ(censusOf(result)[0], countOf(result, TopAbs_FACE));
    EXPECT_NEAR(volumeOf(result), volumeOf(drilledPlate()), 1e-6);
}

TEST(Regions, AnOpenShellStaysOpen) {
    Mesh cup = tessellate(cylinder({0, 0, 0}, {0, 0, 10}, 4));
    std::erase_if(cup.triangles, [&](const auto& corners) {
        return std::ranges::all_of(corners, [&](int v) { return cup.points[v].Z() > 9; });
    });
    const TopoDS_Shape result = rebuild(shapeOf(cup)).shape;
    EXPECT_EQ(countOf(result, TopAbs_SOLID), 0);
    EXPECT_EQ(censusOf(result), (Census{1, 1}));
}

TEST(Regions, NoTriangleIsAnError) { EXPECT_THROW(rebuild(shapeOf(Mesh())), InputError); }

}  // namespace
}  // namespace brepair::test

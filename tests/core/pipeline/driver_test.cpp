#include <TopoDS_Iterator.hxx>

#include <gtest/gtest.h>

#include "core/mesh/mesh_shape.h"
#include "core/mesh/repeats.h"
#include "core/pipeline/pipeline.h"
#include "tests/core/pipeline/converted.h"

namespace brepair::test {
namespace {

Mesh pin(double radius = 2) {
    return tessellate(fuse(box({0, 0, 0}, {12, 7, 3}), cylinder({4, 3, 3}, {4, 3, 9}, radius)));
}

Mesh moved(Mesh mesh, const gp_Trsf& motion) {
    for (Vec3& point : mesh.points) motion.Transforms(point);
    if (motion.IsNegative())
        for (auto& corners : mesh.triangles) std::swap(corners[0], corners[1]);
    return inSinglePrecision(mesh);
}

gp_Trsf turn() {
    gp_Trsf motion;
    motion.SetRotation(gp_Ax1({30, 5, 0}, {1, 2, 3}), 2);
    return motion;
}

Mesh pinAnd(const Mesh& other) {
    Mesh both = inSinglePrecision(pin());
    append(both, other);
    return both;
}

TEST(Repeats, ATurnedBodyIsOneWhateverTheOrderOfItsTriangles) {
    const std::vector<Repeat> repeats = findRepeats(pinAnd(shuffled(moved(pin(), turn()), 1)), 4e-6);
    ASSERT_EQ(repeats.size(), 1);
    EXPECT_LT(gp_Pnt(1, 2, 3).Transformed(repeats[0].motion).Distance(gp_Pnt(1, 2, 3).Transformed(turn())), 1e-4);
}

TEST(Repeats, AMirrorImageAndASlightlyThickerPinAreNone) {
    gp_Trsf mirror;
    mirror.SetMirror(gp_Ax2({-5, 0, 0}, {1, 0, 0}));
    EXPECT_TRUE(findRepeats(pinAnd(moved(pin(), mirror)), 4e-6).empty());
    EXPECT_TRUE(findRepeats(pinAnd(moved(pin(2.003), turn())), 4e-6).empty());
}

DecisionId cylinderIn(const Outcome& outcome) {
    return std::ranges::find(outcome.decisions, Choice{Action::Cylinder}, &Decision::chosen)->id;
}

TEST(Repeats, ABodyIsConvertedOnceAndAnOverrideReachesAllItsInstances) {
    const Mesh both = pinAnd(moved(pin(), turn()));
    Pipeline pipeline(shapeOf(both));
    const Outcome outcome = pipeline.run();
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    TopoDS_Iterator body(outcome.shape);
    const TopoDS_Shape first = body.Value();
    body.Next();
    EXPECT_TRUE(body.Value().IsPartner(first));
    EXPECT_EQ(outcome.find(cylinderIn(outcome))->place.resultElements.size(), 2);
    EXPECT_EQ(outcome.resultPieces.size(), 16);

    Overrides overrides;
    overrides.set(cylinderIn(outcome), {Action::Facets});
    EXPECT_EQ(censusOf(pipeline.run({}, overrides).shape)[1], 0);
}

TEST(Repeats, AnOverrideThatNamesOneInstanceAsOlderSessionsDoReachesOnlyThat) {
    const Mesh second = moved(pin(), turn());
    Overrides overrides;
    overrides.set(cylinderIn(Pipeline(shapeOf(second)).run()), {Action::Facets});
    const Outcome outcome = Pipeline(shapeOf(pinAnd(second))).run({}, overrides);
    EXPECT_TRUE(outcome.unapplied.empty());
    EXPECT_EQ(censusOf(outcome.shape)[1], 1);
}

TEST(Driver, AFaceThatTheJudgeBlamesFallsBackUntilThatIsContent) {
    int verdicts = 0;
    auto judge = [&](const Outcome& outcome, const Message_ProgressRange&) {
        ++verdicts;
        const Place face{{6, 3, 6}, {{2, 1, 3}, {6, 5, 9}}, {}, {}, {0}};
        return censusOf(outcome.shape)[1] == 0 ? std::vector<Fault>()
                                               : std::vector<Fault>{{FaultKind::InvalidShape, "", 0, face}};
    };
    const Outcome outcome = Pipeline(shapeOf(pin())).drive({}, {}, judge);
    EXPECT_TRUE(isClosedSolid(outcome.shape));
    EXPECT_EQ(censusOf(outcome.shape)[1], 0);
    EXPECT_GT(verdicts, 2) << "its edges are tried first";
}

TEST(Driver, AJudgeThatIsNeverContentIsAskedOnlyAFewTimes) {
    int verdicts = 0;
    auto judge = [&](const Outcome&, const Message_ProgressRange&) {
        const Vec3 point(verdicts++, 0, 1);
        return std::vector<Fault>{{FaultKind::InvalidShape, "", 0, {point, {point, point}, {}, {}, {0}}}};
    };
    EXPECT_TRUE(isClosedSolid(Pipeline(shapeOf(pin())).drive({}, {}, judge).shape));
    EXPECT_LE(verdicts, 5);
}

TEST(Driver, AConvertedMeshHasItsTopologyCleanedUp) {
    // A pyramid whose tip is a ridge no longer than the rounding of its coordinates.
    const Mesh roof{{{990, 0, 0}, {1010, 0, 0}, {1010, 20, 0}, {990, 20, 0}, {1000, 10, 8}, {1000.00003, 10, 8}},
                    {{0, 2, 1}, {0, 3, 2}, {0, 1, 5}, {0, 5, 4}, {1, 2, 5}, {2, 3, 4}, {2, 4, 5}, {3, 0, 4}}};
    EXPECT_EQ(countOf(rebuild(shapeOf(roof), {.beautify = false}).shape, TopAbs_VERTEX), 6);
    const Outcome outcome = rebuild(shapeOf(roof));
    EXPECT_EQ(countOf(outcome.shape, TopAbs_VERTEX), 5);
    EXPECT_EQ(std::ranges::count(outcome.decisions, "short edge: replaced by a vertex", &Decision::reason), 1);
}

}  // namespace
}  // namespace brepair::test

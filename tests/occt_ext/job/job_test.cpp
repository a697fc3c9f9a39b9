#include "occt_ext/job/job.h"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <Message_ProgressIndicator.hxx>
#include <TopExp_Explorer.hxx>

#include <gtest/gtest.h>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "tests/support/messages.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"
#include "tests/support/stl_text.h"
#include "tests/support/stop_after.h"

namespace brepair::test {
namespace {

TopoDS_Shape rod(double radius = 5) { return cylinder({0, 0, 0}, {0, 0, 20}, radius); }

bool has(const JobResult& result, FaultKind kind) {
    return std::ranges::count(result.findings.faults, kind, &Fault::kind) > 0;
}

/// Cancels once the output has been written to its temporary file.
class LateCancel : public Message_ProgressIndicator {
    void Show(const Message_ProgressScope& scope, Standard_Boolean /*force*/) override {
        due_ = due_ || (scope.Name() && std::string_view(scope.Name()) == "auditing");
    }
    Standard_Boolean UserBreak() override { return due_; }
    bool due_ = false;
};

/// Hands the job outcomes that no pipeline should give, to see that it does not take them on trust.
class Export : public testing::Test {
protected:
    JobResult run(const Outcome& outcome, const Message_ProgressRange& progress = {}) const {
        const Model model = readModel(job.input);
        return exportOutcome(job, model, outcome, model.shape, progress);
    }

    Scratch folder;
    Job job{.input = folder.write("rod.stl", binaryStl(tessellate(rod(), 0.02))), .output = folder / "rod.step"};
};

TEST_F(Export, ASolidNearItsMeshIsSound) {
    const JobResult result = run({.shape = rod(), .tolerance = 0.03});
    EXPECT_TRUE(result.sound());
    EXPECT_EQ(result.findings.audit.faces.cylinders, 1);
    EXPECT_NEAR(result.findings.deviation.value_or(Deviation{}).largest(), 0.015, 0.01);
    EXPECT_EQ(result.facetedShare, 0);
    EXPECT_EQ(folder.names(), (std::vector<std::string>{"rod.step", "rod.stl"}));
}

TEST_F(Export, ASolidFarFromItsMeshIsWrittenButNotSound) {
    const JobResult result = run({.shape = rod(5.1), .tolerance = 0.03});
    EXPECT_TRUE(has(result, FaultKind::Deviation));
    EXPECT_TRUE(isClosedSolid(readModel(job.output).shape));
}

TEST_F(Export, AnOpenShapeIsNotSound) {
    EXPECT_TRUE(
        has(run({.shape = TopExp_Explorer(rod(), TopAbs_FACE).Current(), .tolerance = 10}), FaultKind::OpenSheet));
}

TEST_F(Export, AFaultThatThePipelineLeftStays) {
    EXPECT_TRUE(
        has(run({.shape = rod(), .faults = {{FaultKind::Intersection}}, .tolerance = 0.03}), FaultKind::Intersection));
}

TEST_F(Export, TheFacetedShareIsByArea) {
    Outcome outcome{.shape = rod(), .tolerance = 0.03, .resultPieces = {0, 1, 1}};
    outcome.decisions = {{.chosen = {Action::Cylinder}}, {.chosen = {Action::Facets}}};
    EXPECT_NEAR(run(outcome).facetedShare.value_or(0), 0.2, 1e-9);
}

TEST_F(Export, CancellingLeavesTheEarlierOutput) {
    folder.write("rod.step", "earlier");
    job.report = folder / "rod.json";
    const Handle(LateCancel) progress = new LateCancel;
    EXPECT_THROW(run({.shape = rod()}, progress->Start()), Cancelled);
    EXPECT_EQ(contentOf(job.output), "earlier");
    EXPECT_EQ(folder.names().size(), 2U);
}

TEST_F(Export, OutOfTimeAMeshOfFewFlatsKeepsThemAndOneOfManyIsFittedAllTheSame) {
    job.timeLimit = 1e-9;
    const JobResult few = runJob(job);
    EXPECT_TRUE(few.sound() && few.timeLimited);
    EXPECT_EQ(few.findings.audit.faces.cylinders, 0);
    EXPECT_GT(few.facetedShare, 0.5);

    folder.write("rod.stl", binaryStl(tessellate(sphere({0, 0, 0}, 10), 0.01, 5 * degree)));
    const JobResult many = runJob(job);
    EXPECT_TRUE(many.sound() && many.timeLimited);
    EXPECT_EQ(many.findings.audit.faces.spheres, many.findings.audit.faces.total());
    EXPECT_TRUE(mentions(many.warnings.at(0), "no regularity is made exact"));
}

TEST_F(Export, CancellingIsNotTakenForTheTimeLimit) {
    job.timeLimit = 3600;
    const Handle(StopAfter) progress = new StopAfter(3);
    EXPECT_THROW(runJob(job, progress->Start()), Cancelled);
    EXPECT_EQ(folder.names().size(), 1U);
}

TEST_F(Export, NeverOverwritesTheInput) {
    const std::string before = contentOf(job.input);
    std::filesystem::create_symlink(job.input, job.output);
    EXPECT_TRUE(mentions(failureOf<OutputError>([&] { run({.shape = rod()}); }), "is the input"));
    EXPECT_EQ(contentOf(job.input), before);
}

TEST(Job, WarnsOfTheCurvesThatHealingLeavesOut) {
    const Scratch folder;
    std::vector<TopoDS_Shape> shapes = {BRepBuilderAPI_MakeEdge(gp_Pnt(20, 0, 0), gp_Pnt(30, 0, 0)).Shape()};
    for (TopExp_Explorer face(rod(), TopAbs_FACE); face.More(); face.Next()) shapes.push_back(face.Current());
    writeModel(compound(shapes), folder / "rod.brep");
    const JobResult result = runJob({.input = folder / "rod.brep", .output = folder / "rod.step"});
    EXPECT_TRUE(result.sound());
    ASSERT_EQ(result.warnings.size(), 1);
    EXPECT_TRUE(mentions(result.warnings[0], "curves that bound no face were left out (1)"));
}

}  // namespace
}  // namespace brepair::test

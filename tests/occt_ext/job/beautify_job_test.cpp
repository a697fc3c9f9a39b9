#include <TopExp_Explorer.hxx>

#include <gtest/gtest.h>

#include <numeric>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/job.h"
#include "occt_ext/job/session.h"
#include "tests/support/messages.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

constexpr std::array<double, 4> red{1, 0, 0, 1};
constexpr std::array<double, 4> blue{0, 0, 1, 1};
constexpr double exactPlate = 6000 - pi * 4 * 10;
constexpr double roughPlate = 6000 - pi * 1.998 * 1.998 * 10;
constexpr double exactPin = pi * 9 * 12;
constexpr int facesOfPlate = 7;

/// Two instances of a plate with a red hole that is nearly Ø4, and a blue pin that is nearly Ø6.
class BeautifiedAssembly : public testing::Test {
protected:
    BeautifiedAssembly() { write(cylinder({0, 0, 30}, {0, 0, 42}, 3.002)); }

    void write(const TopoDS_Shape& pin) const {
        const TopoDS_Shape plate = cut(box({0, 0, 0}, {30, 20, 10}), cylinder({8, 8, -1}, {8, 8, 11}, 1.998));
        TopExp_Explorer hole(plate, TopAbs_FACE);
        while (countOf(hole.Current(), GeomAbs_Cylinder) == 0) hole.Next();
        gp_Trsf aside;
        aside.SetTranslation(gp_Vec(30, 0, 0));
        const Structure structure{{{{"fixture"}, {{1, {"left"}}, {1, {"right"}}, {2, {"dowel"}}}},
                                   {{"plate"}, {}, {{hole.Current(), {{}, red}}}},
                                   {{"pin", blue}}}};
        writeModel(compound({plate, plate.Moved(aside), pin}), job.input, {.structure = structure});
    }

    void expectStructure() const {
        const Structure read = readModel(job.output).structure;
        ASSERT_EQ(read.products.size(), 3);
        const Structure::Product& top = read.products[0];
        EXPECT_EQ(top.label.name, "fixture");
        ASSERT_EQ(top.instances.size(), 3);
        EXPECT_EQ(top.instances[0].product, top.instances[1].product);
        EXPECT_EQ(top.instances[1].label.name, "right");
        const Structure::Product& plate = read.products[top.instances[0].product];
        EXPECT_EQ(plate.label.name, "plate");
        ASSERT_EQ(plate.details.size(), 1);
        EXPECT_EQ(plate.details[0].label.colour, red);
        EXPECT_EQ(countOf(plate.details[0].shape, GeomAbs_Cylinder), 1);
        EXPECT_EQ(read.products[top.instances[2].product].label.colour, blue);
    }

    Scratch folder;
    Job job{.input = folder / "in.step",
            .output = folder / "out.step",
            .pipeline = {.goal = Goal::RegularSolid, .repair = {.tolerance = 0.02}}};
};

TEST_F(BeautifiedAssembly, KeepsItsInstancesNamesAndColours) {
    const JobResult result = runJob(job);
    EXPECT_TRUE(result.sound());
    EXPECT_NEAR(result.findings.audit.volume, 2 * exactPlate + exactPin, 1e-6);
    EXPECT_EQ(std::ranges::count_if(result.outcome.decisions,
                                    [](const Decision& decision) { return decision.reason.starts_with("1 hole Ø4,"); }),
              1);
    expectStructure();
}

TEST_F(BeautifiedAssembly, IsAlignedAsAWhole) {
    job.pipeline.align = true;
    const JobResult result = runJob(job);
    EXPECT_TRUE(result.sound());
    EXPECT_NEAR(result.findings.audit.volume, 2 * exactPlate + exactPin, 1e-6);
    expectStructure();
}

TEST_F(BeautifiedAssembly, FacesLockedInOneInstanceStayInAllAndOtherPartsMove) {
    std::vector<int> ofSecondPlate(facesOfPlate);
    std::iota(ofSecondPlate.begin(), ofSecondPlate.end(), facesOfPlate);
    writeSession({.repair = job.pipeline.repair, .lockedFaces = ofSecondPlate}, folder / "session.json");
    EXPECT_EQ(readSession(folder / "session.json").lockedFaces, ofSecondPlate);
    replaySession(folder / "session.json", job);
    EXPECT_NEAR(runJob(job).findings.audit.volume, 2 * roughPlate + exactPin, 1e-6);

    job.pipeline.lockedFaces = {2 * facesOfPlate + 3};
    EXPECT_TRUE(mentions(failureOf<InputError>([&] { runJob(job); }), "numbered 1 to 17"));
}

TEST_F(BeautifiedAssembly, APartThatIsNoSolidIsNamedAndTheRestGoesOn) {
    const TopoDS_Shape pin = cylinder({0, 0, 30}, {0, 0, 42}, 3.002);
    write(TopExp_Explorer(pin, TopAbs_FACE).Current());
    const JobResult result = runJob(job);
    EXPECT_FALSE(result.sound());
    const Model written = readModel(job.output);
    EXPECT_NEAR(volumeOf(written.structure.parts().front()), exactPlate, 1e-6);
    EXPECT_EQ(countOf(written.shape, TopAbs_FACE), 2 * facesOfPlate + 1);
}

TEST(Session, NumbersItsLockedFacesFromOne) {
    const Scratch folder;
    auto listing = [&](const std::string& faces) {
        return folder.write("session.json", R"({"version": 1, "options": {"lockedFaces": )" + faces + "}}");
    };
    EXPECT_EQ(readSession(listing("[1, 4]")).lockedFaces, (std::vector{0, 3}));
    for (const char* bad : {"[0]", "[1.5]", "[\"1\"]", "3", "[99999999999]"})
        EXPECT_TRUE(mentions(failureOf<InputError>([&] { readSession(listing(bad)); }), "whole numbers from 1"));
}

}  // namespace
}  // namespace brepair::test

#include <BRepBuilderAPI_Sewing.hxx>

#include <gtest/gtest.h>

#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/job.h"
#include "tests/core/heal/damage.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

using Colour = std::array<double, 4>;
constexpr Colour red{1, 0, 0, 1};
constexpr Colour blue{0, 0, 1, 1};

JobResult repairFile(const std::filesystem::path& input, const std::filesystem::path& output) {
    return runJob({.input = input, .output = output, .pipeline = {.goal = Goal::PlanarSolid}});
}

TopoDS_Shape shifted(const TopoDS_Shape& shape, const Vec3& offset) {
    gp_Trsf motion;
    motion.SetTranslation(offset);
    return shape.Moved(motion);
}

/// Two instances of a plate of loose faces, side by side and touching, and a sound pin; in inches.
void writeAssembly(const std::filesystem::path& path) {
    const Shapes faces = jostled(looseFacesOf(box({0, 0, 0}, {30, 20, 10})), 0.01, 1);
    const TopoDS_Shape plate = compound(faces);
    const TopoDS_Shape pin = cylinder({5, 5, 10}, {5, 5, 20}, 2);
    const Structure structure{{{{"fixture"}, {{1, {"left"}}, {1, {"right"}}, {2, {"dowel"}}}},
                               {{"plate"}, {}, {{faces[5], {{}, red}}}},
                               {{"Stift Ø4", blue}}},
                              false,
                              25.4};
    writeModel(compound({plate, shifted(plate, {30, 0, 0}), pin}), path, {.structure = structure});
}

TEST(HealFiles, AssemblyKeepsItsInstancesNamesColoursAndUnit) {
    const Scratch scratch;
    writeAssembly(scratch / "in.step");
    const JobResult result = repairFile(scratch / "in.step", scratch / "out.step");
    for (const Fault& fault : result.findings.faults) ADD_FAILURE() << fault.description;
    EXPECT_EQ(result.findings.audit.bodies, 3);
    EXPECT_NEAR(result.findings.audit.volume, 12000 + 40 * pi, 20);
    const std::vector<Decision> seams = decisionsOf(result.outcome, DecisionKind::Seam);
    ASSERT_EQ(seams.size(), 12);
    EXPECT_EQ(seams[0].place.inputElements.size(), 4);

    const Structure read = readModel(scratch / "out.step").structure;
    EXPECT_NEAR(read.unit, 25.4, 1e-9);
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
    EXPECT_LT(distance(centreOf(plate.details[0].shape), {15, 10, 10}), 0.05);
    EXPECT_EQ(read.products[top.instances[2].product].label.name, "Stift Ø4");
    EXPECT_EQ(read.products[top.instances[2].product].label.colour, blue);
}

TEST(HealFiles, AssemblyKeepsItsBodiesAndUnitInIges) {
    const Scratch scratch;
    writeAssembly(scratch / "in.step");
    const JobResult result = repairFile(scratch / "in.step", scratch / "out.igs");
    for (const Fault& fault : result.findings.faults) ADD_FAILURE() << fault.description;
    EXPECT_EQ(result.findings.audit.bodies, 3);
    EXPECT_NEAR(readModel(scratch / "out.igs").structure.unit, 25.4, 1e-9);
}

TEST(HealFiles, CheckNamesEachCrackAndTheHole) {
    const Scratch scratch;
    Shapes faces = looseFacesOf(box({0, 0, 0}, {30, 20, 10}));
    faces.pop_back();
    writeModel(compound(faces), scratch / "tray.brep");
    const std::vector<Fault> faults = checkFile({.input = scratch / "tray.brep"}).findings.faults;
    EXPECT_EQ(std::ranges::count(faults, FaultKind::Crack, &Fault::kind), 8);
    EXPECT_EQ(std::ranges::count(faults, FaultKind::Hole, &Fault::kind), 1);
}

class OcctSample : public testing::TestWithParam<const char*> {};

TEST_P(OcctSample, EndsWithNoMoreFreeEdgesThanSewingLeavesAndAnHonestStatus) {
    const Scratch scratch;
    const std::filesystem::path path = std::filesystem::path("/usr/share/opencascade/data/iges") / GetParam();
    const JobResult result = repairFile(path, scratch / "out.step");
    const TopoDS_Shape written = readModel(scratch / "out.step", {.structure = false}).shape;
    BRepBuilderAPI_Sewing sewing(result.outcome.tolerance);
    sewing.Add(readModel(path, {.structure = false}).shape);
    sewing.Perform();
    EXPECT_LE(freeEdgesOf(written), sewing.NbFreeEdges());
    EXPECT_EQ(result.sound(), isClosedSolid(written));
    RecordProperty("free", freeEdgesOf(written));
    RecordProperty("sewn", sewing.NbFreeEdges());
}

INSTANTIATE_TEST_SUITE_P(HealFiles, OcctSample, testing::Values("bearing.iges", "hammer.iges"));

}  // namespace
}  // namespace brepair::test

// The methods that only large parts reach must give the right answer. Nothing is timed here.

#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/job.h"
#include "tests/benchmarks/specimens.h"
#include "tests/core/repair/soups.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

class LargePart : public testing::Test {
protected:
    JobResult run(const Mesh& mesh, const std::string& output, const PipelineOptions& options) const {
        return runJob(
            {.input = folder.write("part.stl", binaryStl(mesh)), .output = folder / output, .pipeline = options});
    }

    /// Runs it again on one thread, and expects the same file and deviation.
    JobResult runTwice(const Mesh& mesh, const std::string& output, const PipelineOptions& options) const {
        JobResult result = run(mesh, output, options);
        const std::string written = contentOf(folder / output);
        const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
        const JobResult again = run(mesh, output, options);
        EXPECT_TRUE(written == contentOf(folder / output));
        EXPECT_EQ(recordOf(again.outcome), recordOf(result.outcome));
        EXPECT_EQ(again.findings.deviation.value_or(Deviation()).largest(),
                  result.findings.deviation.value_or(Deviation()).largest());
        return result;
    }

    Scratch folder;
};

TEST_F(LargePart, WithCracksIsRepairedAlikeAtAnyThreadCount) {
    const Mesh faces = plateWithBosses(50000);
    const JobResult result = runTwice(cracked(faces), "sound.stl", {Goal::Mesh});
    EXPECT_TRUE(result.sound());
    EXPECT_EQ(result.findings.audit.triangles, faces.triangleCount());
    EXPECT_EQ(healthOf(result.outcome).euler, 2 - 2 * 99);
    EXPECT_NEAR(result.findings.audit.volume, volumeOf(faces), 1e-4 * volumeOf(faces));
}

TEST_F(LargePart, ThatIsDenseIsConvertedAlikeAtAnyThreadCount) {
    const JobResult result = runTwice(plateWithBosses(70000), "solid.brep", {.beautify = false});
    for (const Fault& fault : result.findings.faults) ADD_FAILURE() << fault.description;
    const FaceCounts& faces = result.findings.audit.faces;
    EXPECT_EQ((std::array{faces.planes, faces.cylinders, faces.cones, faces.spheres, faces.tori, faces.others}),
              (std::array{105, 198, 99, 0, 99, 0}));
}

TEST_F(LargePart, WithHundredsOfHolesIsValidAsAnyReaderReadsIt) {
    const JobResult result = run(plateWithHoles(210), "solid.step", {.beautify = false});
    EXPECT_TRUE(result.sound());
    EXPECT_EQ(result.findings.audit.faces.cylinders, 210);
    const TopoDS_Shape solid = readModel(folder / "solid.step").shape;
    EXPECT_TRUE(isClosedSolid(solid));
    EXPECT_NEAR(volumeOf(solid), 5 * (210 * 100 - 70 * pi * (2 * 2 + 2.5 * 2.5 + 3 * 3)), 0.1);
}

TEST_F(LargePart, OfLooseTrianglesOrWithALongRimIsClosed) {
    const Outcome ring = repaired(looseTriangles(5000));
    EXPECT_TRUE(isSolid(ring, 2 * pi * pi * 40 * 10 * 10, 0.02 * 2 * pi * pi * 40 * 10 * 10, 1, 1));
    const JobResult cup = run(cupWithRim(5000), "cup.stl", {Goal::Mesh});
    EXPECT_TRUE(cup.sound());
    EXPECT_NEAR(cup.findings.audit.volume, 80 * pi * (50 * 50 + 5 * 5 / 2.0), 10);
}

}  // namespace
}  // namespace brepair::test

#pragma once

#include <gtest/gtest.h>

#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/job.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"
#include "tests/support/stl_text.h"

namespace brepair::test {

/// Each body tessellated on its own, as programs export bodies that were never joined.
inline Mesh soupOf(const std::vector<TopoDS_Shape>& bodies) {
    Mesh soup;
    for (const TopoDS_Shape& body : bodies) append(soup, tessellate(body));
    return soup;
}

/// Runs jobs from file to file.
class Converting : public testing::Test {
protected:
    JobResult convert(const std::string& name, const std::string& bytes, const PipelineOptions& options = {}) const {
        return runJob({.input = folder.write(name, bytes), .output = folder / "out.step", .pipeline = options});
    }

    JobResult convert(const Mesh& soup, const PipelineOptions& options = {}) const {
        return convert("in.stl", binaryStl(soup), options);
    }

    /// Whether the result is sound, and its file holds that many valid solids of this volume in all.
    static testing::AssertionResult holds(const JobResult& result, int solids, double volume) {
        if (!result.sound()) return testing::AssertionFailure() << result.findings.faults[0].description;
        const TopoDS_Shape shape = readModel(result.output).shape;
        if (isClosedSolid(shape) && countOf(shape, TopAbs_SOLID) == solids &&
            std::abs(volumeOf(shape) / volume - 1) < 1e-5)
            return testing::AssertionSuccess();
        return testing::AssertionFailure() << countOf(shape, TopAbs_SOLID) << " solids of " << volumeOf(shape);
    }

    Scratch folder;
};

}  // namespace brepair::test

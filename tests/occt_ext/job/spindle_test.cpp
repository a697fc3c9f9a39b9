#include <gtest/gtest.h>

#include "occt_ext/job/job.h"
#include "tests/support/parts.h"
#include "tests/support/scratch.h"
#include "tests/support/stl_text.h"

namespace brepair::test {
namespace {

TEST(Spindle, AFilletWiderThanItsCornerStaysATorusInEveryFormat) {
    const TopoDS_Shape knob = fillet(cylinder({0, 0, 0}, {0, 0, 10}, 4), 3, [](const Vec3& p) { return p.Z() > 9; });
    const Scratch scratch;
    const auto input = scratch.write("knob.stl", binaryStl(tessellate(posed(knob, 2))));
    for (const char* name : {"knob.step", "knob.brep"}) {
        const JobResult result = runJob({.input = input, .output = scratch / name});
        EXPECT_TRUE(result.sound()) << name;
        EXPECT_EQ(result.findings.audit.faces.tori, 1) << name;
        EXPECT_EQ(result.findings.audit.faces.total(), 4) << name;
    }
}

}  // namespace
}  // namespace brepair::test

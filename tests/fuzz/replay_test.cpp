#include <gtest/gtest.h>

#include "tests/fuzz/parsers.h"
#include "tests/support/scratch.h"

namespace brepair::test {
namespace {

/// The name of an input says what must become of it: one that begins with "refused" is, and any other is read.
TEST(FuzzInputs, AreReadOrRefusedAsTheirNamesSay) {
    for (const FuzzTarget& target : fuzzTargets()) {
        int count = 0;
        for (const auto& input :
             std::filesystem::directory_iterator(std::filesystem::path(BREPAIR_FUZZ_INPUTS) / target.name)) {
            EXPECT_EQ(target.run(contentOf(input)), !input.path().filename().string().starts_with("refused")) << input;
            ++count;
        }
        EXPECT_GT(count, 0) << target.name;
    }
}

}  // namespace
}  // namespace brepair::test

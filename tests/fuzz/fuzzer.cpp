// libFuzzer's entry. `--parser=NAME` picks the target; libFuzzer passes over flags with two dashes.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "tests/fuzz/parsers.h"

namespace {

const brepair::test::FuzzTarget* chosen = nullptr;

}  // namespace

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is libFuzzer's
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
    for (const auto& target : brepair::test::fuzzTargets())
        for (int i = 1; i < *argc; ++i)
            if ((*argv)[i] == "--parser=" + std::string(target.name)) chosen = &target;
    if (chosen) return 0;
    std::fputs("name a parser with --parser=NAME; tests/fuzz/inputs has a folder for each\n", stderr);
    std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
    chosen->run({reinterpret_cast<const char*>(data), size});
    return 0;
}

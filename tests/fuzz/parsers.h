#pragma once

#include <span>
#include <string_view>

namespace brepair::test {

/// One parser, as libFuzzer and the replay of its findings call it.
struct FuzzTarget {
    std::string_view name;
    /// \returns whether `bytes` was read, and not refused.
    /// \throws std::logic_error if the parser gave a model that breaks what its callers rely on.
    bool (*run)(std::string_view bytes);
};

std::span<const FuzzTarget> fuzzTargets();

}  // namespace brepair::test

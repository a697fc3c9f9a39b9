#pragma once

#include <span>
#include <string_view>

#include "occt_ext/exchange/model.h"

namespace brepair {

/// A flag that sets one of the `ReadOptions`, the same in the command and the viewer.
struct ReadFlag {
    std::string_view name;  ///< Without its dashes.
    const char* valueName;
    std::string help;
    std::string takes;  ///< What a value must be, to follow "--name takes".
    /// \returns false, and changes nothing, if `word` is no such value.
    bool (*apply)(std::string_view word, ReadOptions& options);
};

std::span<const ReadFlag> readFlags();

}  // namespace brepair

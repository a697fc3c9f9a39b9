#pragma once

#include <filesystem>
#include <string_view>

namespace brepair {

/// A file that another names: a part of an assembly, a buffer, a list of materials.
struct Companion {
    enum class State : uint8_t { Found, Missing, Outside };

    State state = State::Missing;
    std::filesystem::path path;  ///< Without links; empty unless it was found.

    /// For one that was not found: "is missing".
    std::string_view trouble() const;
};

/// Looks for `name` from the folder of `referrer`, and nowhere but in that of `input` and under it. Where its path
/// leads nowhere there, as one from another machine does, its last part is tried, in any letter case.
Companion companionOf(const std::filesystem::path& input, const std::filesystem::path& referrer, std::string_view name);

}  // namespace brepair

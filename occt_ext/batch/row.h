#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace brepair::batch {

enum class State : uint8_t {
    Sound,
    Faults,  ///< Written, but faults remain.
    Failed,  ///< Nothing was written, for a cause that the program named.
    Crashed,
    Timeout,
    OutOfMemory,
    Pending,  ///< Not done yet, by this shard or another.
};

inline constexpr std::array<std::string_view, 7> stateNames = {"sound",   "faults",        "failed", "crashed",
                                                               "timeout", "out-of-memory", "pending"};
static_assert(stateNames.size() == size_t(State::Pending) + 1);

inline std::string_view nameOf(State state) { return stateNames[size_t(state)]; }

/// What became of one file. The figures are those of its report; lengths are in mm.
struct Row {
    std::string input;  ///< As `Item::name`.
    State state = State::Pending;
    std::string output;  ///< From the output folder; empty if none was written.
    std::optional<double> faults, bodies, faces, triangles, volume, deviation, tolerance, seconds, megabytes;
    std::string message;  ///< The first fault, the cause of a failure, or else the first warning.
};

}  // namespace brepair::batch

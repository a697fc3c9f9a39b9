#pragma once

#include <fmt/format.h>

#include "core/decisions/fault.h"

namespace brepair::repairing {

/// A decision, and the fault of the input that called for it, if any did.
struct Finding {
    Decision decision;
    std::optional<FaultKind> cause;
};

/// "1 edge", "2 edges".
inline std::string counted(size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace brepair::repairing

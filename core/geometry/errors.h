#pragma once

#include <stdexcept>

namespace brepair {

/// The input cannot be used. The message is one line that says what is wrong, where, and what to do.
struct InputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The caller asked, through the progress range, for the work to stop.
struct Cancelled : std::runtime_error {
    Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace brepair

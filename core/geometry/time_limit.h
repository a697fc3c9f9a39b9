#pragma once

#include <chrono>
#include <cmath>
#include <exception>

namespace brepair {

using Clock = std::chrono::steady_clock;

inline double secondsSince(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

/// When to stop improving a result. Unlike cancelling, that leaves one. There is no limit by default.
struct TimeLimit {
    Clock::time_point start;
    double seconds = HUGE_VAL;

    bool passed() const { return std::isfinite(seconds) && secondsSince(start) >= seconds; }
    TimeLimit extendedBy(double more) const { return {start, seconds + more}; }
};

/// Thrown by work that is of no use unless it is finished.
struct OutOfTime : std::exception {
    const char* what() const noexcept override { return "the time limit passed"; }
};

}  // namespace brepair

#pragma once

#include <Message_ProgressIndicator.hxx>
#include <Message_ProgressScope.hxx>

#include <chrono>

namespace brepair {

using Clock = std::chrono::steady_clock;

inline double secondsSince(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Passes progress on to an outer range, and asks work to stop when that does or when the time is up.
class Deadline : public Message_ProgressIndicator {
public:
    Deadline(const Message_ProgressRange& outer, Clock::time_point start, double seconds)
        : outer_(outer, nullptr, 1), start_(start), seconds_(seconds) {}

    bool passed() const { return secondsSince(start_) >= seconds_; }
    bool cancelled() const { return outer_.UserBreak(); }

private:
    Standard_Boolean UserBreak() override { return passed() || cancelled(); }

    /// OCCT calls it from one thread at a time.
    void Show(const Message_ProgressScope& /*scope*/, Standard_Boolean /*force*/) override {
        if (const double gain = GetPosition() - outer_.Value(); gain > 0) outer_.Next(gain);
    }

    Message_ProgressScope outer_;
    Clock::time_point start_;
    double seconds_;
};

}  // namespace brepair

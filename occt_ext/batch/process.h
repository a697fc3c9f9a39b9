#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace brepair::batch {

/// What one process may take.
struct Limits {
    double seconds = 600;
    double megabytes = 0;  ///< Of resident memory, in MiB; no limit if 0.
};

/// How a process came to its end.
struct Ending {
    enum class Cause : uint8_t { Exit, Signal, Time, Memory };

    Cause cause = Cause::Exit;
    int number = 0;      ///< The exit status, or the signal.
    std::string errors;  ///< The end of its standard error.
    double seconds = 0;
    double megabytes = 0;  ///< The most resident memory that it held.
};

/// A program that runs under limits, with no input or output. It does not outlive this object or the thread that made
/// it.
class Process {
public:
    /// \throws std::system_error if no process can be made.
    Process(std::vector<std::string> command, const Limits& limits);
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    pid_t id() const { return id_; }

    /// Stops the process if it has passed a limit, so call it often. \returns its end, once.
    std::optional<Ending> poll();

private:
    using Clock = std::chrono::steady_clock;

    void stop(Ending::Cause cause);

    Limits limits_;
    int errors_ = -1;
    pid_t id_ = -1;
    bool ended_ = false;
    Clock::time_point start_ = Clock::now();
    std::optional<Ending::Cause> stoppedFor_;
};

}  // namespace brepair::batch

#include "occt_ext/batch/process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <string_view>
#include <system_error>

namespace brepair::batch {
namespace {

/// Only calls that are safe between `fork` and `exec`.
[[noreturn]] void become(const std::vector<char*>& words, int errors, pid_t parent) {
    // Even a parent that is killed leaves nothing running.
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 && getppid() == parent) {
        const int nowhere = open("/dev/null", O_RDWR);
        dup2(errors, STDERR_FILENO);
        dup2(nowhere, STDIN_FILENO);
        dup2(nowhere, STDOUT_FILENO);
        execv(words[0], words.data());
    }
    constexpr std::string_view message = "the program cannot be started\n";
    constexpr int notFound = 127;
    [[maybe_unused]] const ssize_t written = write(errors, message.data(), message.size());
    _exit(notFound);
}

/// A limit on address space would only make allocations fail, which a stage may take for a failure of one face.
double residentMegabytesOf(pid_t process) {
    long all = 0;
    long resident = 0;
    std::ifstream(fmt::format("/proc/{}/statm", process)) >> all >> resident;
    return double(resident) * double(sysconf(_SC_PAGESIZE)) / (1 << 20);
}

std::string endOf(int file) {
    constexpr off_t most = 4096;
    const off_t size = std::max<off_t>(lseek(file, 0, SEEK_END), 0);
    std::string text(std::min(size, most), '\0');
    text.resize(std::max<ssize_t>(pread(file, text.data(), text.size(), size - off_t(text.size())), 0));
    return text;
}

}  // namespace

Process::Process(std::vector<std::string> command, const Limits& limits)
    : limits_(limits), errors_(memfd_create("errors", MFD_CLOEXEC)) {
    std::vector<char*> words(command.size() + 1);
    std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
    const pid_t parent = getpid();
    if (errors_ >= 0) id_ = fork();
    if (id_ == 0) become(words, errors_, parent);
    if (id_ > 0) return;
    const int cause = errno;
    if (errors_ >= 0) close(errors_);
    throw std::system_error(cause, std::generic_category(), "cannot start a process");
}

Process::~Process() {
    if (!ended_) {
        kill(id_, SIGKILL);
        while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
    }
    close(errors_);
}

void Process::stop(Ending::Cause cause) {
    if (!stoppedFor_) stoppedFor_ = cause;
    kill(id_, SIGKILL);
}

std::optional<Ending> Process::poll() {
    if (ended_) return {};
    int status = 0;
    rusage usage{};
    const pid_t waited = wait4(id_, &status, WNOHANG, &usage);
    const double seconds = std::chrono::duration<double>(Clock::now() - start_).count();
    ended_ = waited != 0;
    if (waited < 0) throw std::system_error(errno, std::generic_category(), "cannot wait for a process");
    if (!ended_) {
        if (seconds > limits_.seconds) stop(Ending::Cause::Time);
        if (limits_.megabytes > 0 && residentMegabytesOf(id_) > limits_.megabytes) stop(Ending::Cause::Memory);
        return {};
    }
    const bool exited = WIFEXITED(status);
    return Ending{exited ? Ending::Cause::Exit : stoppedFor_.value_or(Ending::Cause::Signal),
                  exited ? WEXITSTATUS(status) : WTERMSIG(status), endOf(errors_), seconds,
                  double(usage.ru_maxrss) / 1024};
}

}  // namespace brepair::batch

#include "tests/occt_ext/cli/program.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>

namespace brepair::test {
namespace {

void require(bool succeeded, const char* what) {
    if (!succeeded) throw std::system_error(errno, std::generic_category(), what);
}

/// All that is written to a pseudo-terminal until its other end closes, which closes this one too.
std::string drain(int terminal) {
    std::string text;
    std::array<char, 4096> block{};
    for (ssize_t size = 0; (size = read(terminal, block.data(), block.size())) > 0;) text.append(block.data(), size);
    close(terminal);
    return text;
}

Exit run(const Scratch& folder, std::vector<std::string> arguments, Stderr kind,
         const std::function<void(int)>& meanwhile) {
    const Scratch streams;
    std::filesystem::path err = streams / "err";
    int terminal = -1;
    if (kind == Stderr::Terminal) {
        terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
        require(terminal >= 0 && unlockpt(terminal) == 0, "opening a pseudo-terminal");
        err = ptsname(terminal);
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (streams / "out").c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY | O_CREAT | O_NOCTTY, 0600);
    posix_spawn_file_actions_addchdir_np(&actions, folder.path().c_str());

    // A test that runs in the background would otherwise pass on that it ignores Ctrl-C.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);

    std::vector<char*> argv(arguments.size() + 1);
    for (size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();
    pid_t child = 0;
    errno = posix_spawnp(&child, argv[0], &actions, &attributes, argv.data(), environ);
    require(errno == 0, argv[0]);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    if (meanwhile) meanwhile(child);

    const std::string shown = terminal >= 0 ? drain(terminal) : "";
    int status = 0;
    require(waitpid(child, &status, 0) == child, "waiting for brepair");
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contentOf(streams / "out"),
            terminal >= 0 ? shown : contentOf(err)};
}

}  // namespace

Exit runBrepair(const Scratch& folder, std::vector<std::string> arguments, Stderr kind) {
    arguments.insert(arguments.begin(), BREPAIR_PROGRAM);
    return run(folder, std::move(arguments), kind, {});
}

Exit runBrepairThrough(std::vector<std::string> launcher, const Scratch& folder,
                       const std::vector<std::string>& arguments, const std::function<void(int)>& meanwhile) {
    launcher.emplace_back(BREPAIR_PROGRAM);
    launcher.insert(launcher.end(), arguments.begin(), arguments.end());
    return run(folder, std::move(launcher), Stderr::File, meanwhile);
}

std::filesystem::path projectFile(const std::string& path) { return std::filesystem::path(BREPAIR_SOURCE) / path; }

}  // namespace brepair::test

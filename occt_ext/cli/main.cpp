#include <OSD_ThreadPool.hxx>

#include <tbb/global_control.h>
#include <tbb/info.h>

#include <csignal>
#include <cstdio>

#include "core/geometry/failure.h"
#include "occt_ext/cli/heap.h"
#include "occt_ext/cli/parse.h"
#include "occt_ext/cli/summary.h"
#include "occt_ext/exchange/pending_file.h"
#include "occt_ext/job/session.h"

namespace brepair::cli {
namespace {

/// Dying of the signal itself lets a calling script see that it was interrupted.
void stopOnSignal(int number) {
    removePendingFiles();
    std::signal(number, SIG_DFL);
    std::raise(number);
}

void handleSignals() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP})
        if (std::signal(number, stopOnSignal) == SIG_IGN) std::signal(number, SIG_IGN);
    // A limit on file size then makes a write fail, as a full disk does, instead of killing the process.
    std::signal(SIGXFSZ, SIG_IGN);
}

Status run(int argc, const char* const* argv) {
    Arguments arguments;
    const std::vector<Command> all = commands(arguments);
    const Command* command = parse(argc, argv, all, arguments);
    if (!command) return Status::Sound;
    if (!arguments.session.empty()) {
        // The session comes first and the flags are read over it, so that they overrule it.
        replaySession(arguments.session, arguments.job);
        parse(argc, argv, all, arguments);
    }

    const int cores = tbb::info::default_concurrency();
    const int threads = arguments.threads > 0 ? std::min(arguments.threads, cores) : cores;
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    OSD_ThreadPool::DefaultPool(threads);
    const Status status = command->run();
    if (std::fflush(stdout) != 0) throw std::system_error(errno, std::generic_category(), "cannot print the result");
    return status;
}

Status fail(const std::string& cause) {
    std::fprintf(stderr, "brepair: %s\n", printable(cause).c_str());
    return Status::Failed;
}

Status runGuarded(int argc, const char* const* argv) {
    try {
        return run(argc, argv);
    } catch (const std::bad_alloc&) {
        return fail("out of memory");
    } catch (const std::exception& error) {
        return fail(error.what());
    } catch (const Standard_Failure& failure) {
        return fail("OCCT failed: " + describe(failure));
    }
}

}  // namespace
}  // namespace brepair::cli

int main(int argc, char** argv) {
    brepair::cli::keepHeap();
    brepair::cli::handleSignals();
    return int(brepair::cli::runGuarded(argc, argv));
}

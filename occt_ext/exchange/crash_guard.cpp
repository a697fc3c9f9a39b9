#include "occt_ext/exchange/crash_guard.h"

#include <OSD.hxx>
#include <OSD_Signal.hxx>
#include <Standard_ErrorHandler.hxx>

#include <array>
#include <cfenv>
#include <csignal>
#include <mutex>

#include "core/geometry/errors.h"

namespace brepair {
namespace {

std::mutex guarding;

class FaultHandlers {
public:
    FaultHandlers() {
        for (size_t i = 0; i < taken.size(); ++i) sigaction(taken[i], nullptr, &earlier_[i]);
        std::fegetenv(&floatingPoint_);
        // OCCT takes Ctrl-C and the like too. They wait until their own handlers are back.
        sigset_t all;
        sigset_t blocked;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &blocked);
        OSD::SetSignal(false);
        restoreFrom(faultCount);
        pthread_sigmask(SIG_SETMASK, &blocked, nullptr);
    }
    ~FaultHandlers() {
        restoreFrom(0);
        std::fesetenv(&floatingPoint_);
    }
    FaultHandlers(const FaultHandlers&) = delete;
    FaultHandlers& operator=(const FaultHandlers&) = delete;

private:
    static constexpr std::array taken = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS, SIGHUP, SIGINT, SIGQUIT};
    static constexpr size_t faultCount = 2;

    void restoreFrom(size_t first) {
        for (size_t i = first; i < taken.size(); ++i) sigaction(taken[i], &earlier_[i], nullptr);
    }

    std::scoped_lock<std::mutex> lock_{guarding};
    std::array<struct sigaction, taken.size()> earlier_{};
    std::fenv_t floatingPoint_{};
};

}  // namespace

void readGuarded(const std::function<void()>& read) {
    const FaultHandlers handlers;
    try {
        OCC_CATCH_SIGNALS
        read();
    } catch (const OSD_Signal&) {
        throw InputError("is damaged: its records lead the reader astray; export it again");
    }
}

}  // namespace brepair

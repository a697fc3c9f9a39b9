#pragma once

#include <tbb/parallel_for.h>

#include <array>
#include <exception>
#include <functional>

namespace brepair {

/// Runs tasks that may throw side by side. An exception that reached TBB would cut the loops of the other tasks short,
/// and leave them with half their results; so it is thrown when all have ended.
template <class... Tasks>
void runTogether(const Tasks&... tasks) {
    const std::array<std::function<void()>, sizeof...(Tasks)> all{tasks...};
    std::array<std::exception_ptr, sizeof...(Tasks)> failures;
    tbb::parallel_for(size_t(0), all.size(), [&](size_t t) {
        try {
            all[t]();
        } catch (...) {
            failures[t] = std::current_exception();
        }
    });
    for (const std::exception_ptr& failure : failures)
        if (failure) std::rethrow_exception(failure);
}

}  // namespace brepair

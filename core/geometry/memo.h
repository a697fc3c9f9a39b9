#pragma once

#include <memory>
#include <mutex>
#include <typeinfo>
#include <unordered_map>

#include "core/geometry/digest.h"

namespace brepair {

/// Keeps the results of pure functions under the digests of their inputs, so that work is repeated only where an input
/// has changed, and gives what it would have given anyway. Any thread may ask it.
class Memo {
public:
    /// The result of `make()`, which is called only if this place in the code has not been asked with that key.
    /// \param key the digest of all that the result depends on.
    template <class Make, class Value = std::invoke_result_t<Make>>
    std::shared_ptr<const Value> get(uint64_t key, const Make& make) {
        static const uint64_t place = typeid(Make).hash_code();
        key = digestOf(place, key);
        std::unique_lock lock(mutex_);
        auto entry = entries_.find(key);
        if (entry == entries_.end()) {
            lock.unlock();
            auto value = std::make_shared<const Value>(make());
            lock.lock();
            entry = entries_.try_emplace(key, Entry{std::move(value)}).first;
            ++made_;
        }
        entry->second.idleRuns = 0;
        return std::static_pointer_cast<const Value>(entry->second.value);
    }

    /// Ends a run, and forgets what the last few have not asked for: enough is kept to undo a step at once.
    void age() {
        constexpr int mostIdleRuns = 2;
        const std::lock_guard lock(mutex_);
        for (auto entry = entries_.begin(); entry != entries_.end();)
            entry = entry->second.idleRuns++ >= mostIdleRuns ? entries_.erase(entry) : std::next(entry);
    }

    /// How many results have had to be made.
    size_t made() const { return made_; }

private:
    struct Entry {
        std::shared_ptr<const void> value;
        int idleRuns = 0;
    };

    std::mutex mutex_;
    std::unordered_map<uint64_t, Entry> entries_;
    size_t made_ = 0;
};

}  // namespace brepair

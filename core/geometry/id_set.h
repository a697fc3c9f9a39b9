#pragma once

#include <algorithm>
#include <vector>

namespace brepair {

/// Sorts ids, and keeps each once.
inline void makeSet(std::vector<int>& ids) {
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

}  // namespace brepair

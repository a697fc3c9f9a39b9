#pragma once

#include <numeric>
#include <vector>

namespace brepair {

/// Union-find over the ids 0 to count - 1. A set is named by its lowest id, whatever the order of the unions.
class DisjointSets {
public:
    explicit DisjointSets(size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

    int find(int id) {
        while (parent_[id] != id) id = parent_[id] = parent_[parent_[id]];
        return id;
    }

    /// \returns whether the two were in different sets.
    bool unite(int a, int b) {
        a = find(a);
        b = find(b);
        if (a < b) parent_[b] = a;
        if (b < a) parent_[a] = b;
        return a != b;
    }

private:
    std::vector<int> parent_;
};

}  // namespace brepair

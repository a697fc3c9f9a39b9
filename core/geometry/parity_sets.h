#pragma once

#include <numeric>
#include <vector>

namespace brepair {

/// Union-find that also knows, for two members of a set, whether one must be turned over to agree with the other.
class ParitySets {
public:
    explicit ParitySets(size_t count) : parent_(count), size_(count, 1), turned_(count) {
        std::iota(parent_.begin(), parent_.end(), 0);
    }

    struct Root {
        int id = 0;
        bool turned = false;  ///< Whether the member faces the other way than the root.
    };

    /// Changes nothing, so it may run in parallel; union by size keeps the paths short.
    Root find(int id) const {
        bool turned = false;
        for (; parent_[id] != id; id = parent_[id]) turned = turned != (turned_[id] != 0);
        return {id, turned};
    }

    /// Whether `a` and `b` can be joined with one of them `turned` against the other.
    bool allows(int a, int b, bool turned) const {
        const Root first = find(a);
        const Root second = find(b);
        return first.id != second.id || (first.turned != second.turned) == turned;
    }

    /// \pre `allows(a, b, turned)`
    void unite(int a, int b, bool turned) {
        Root large = find(a);
        Root small = find(b);
        if (large.id == small.id) return;
        if (size_[large.id] < size_[small.id]) std::swap(large, small);
        parent_[small.id] = large.id;
        size_[large.id] += size_[small.id];
        turned_[small.id] = char((large.turned != small.turned) != turned);
    }

private:
    std::vector<int> parent_;
    std::vector<int> size_;
    std::vector<char> turned_;
};

}  // namespace brepair

#pragma once

#include <tbb/parallel_for.h>

#include <algorithm>
#include <functional>
#include <vector>

/// Loops over the elements of a mesh, each step of which takes nanoseconds. No result depends on the thread count.
namespace brepair {

/// Fewer steps than this are not worth a task.
inline constexpr int stepsPerBlock = 1 << 13;

/// Calls `visit(first, end)` for consecutive ranges that cover 0 to `count`, in parallel.
template <class Visit>
void forEachBlock(int count, const Visit& visit) {
    if (count <= stepsPerBlock) return visit(0, count);
    tbb::parallel_for(0, count, stepsPerBlock,
                      [&](int first) { visit(first, first + std::min(stepsPerBlock, count - first)); });
}

/// Calls `visit(i)` for each i below `count`, in parallel.
template <class Visit>
void forEachIndex(int count, const Visit& visit) {
    forEachBlock(count, [&](int first, int end) {
        for (int i = first; i < end; ++i) visit(i);
    });
}

/// Combines `term(i)` for each i below `count`, in parallel. A `Value` that is made by default changes nothing.
template <class Term, class Combine = std::plus<>, class Value = std::invoke_result_t<Term, int>>
Value foldOver(int count, const Term& term, const Combine& combine = {}) {
    std::vector<Value> parts(count / stepsPerBlock + 1);
    forEachBlock(count, [&](int first, int end) {
        Value part{};
        for (int i = first; i < end; ++i) part = combine(part, term(i));
        parts[first / stepsPerBlock] = part;
    });
    Value whole{};
    for (const Value& part : parts) whole = combine(whole, part);
    return whole;
}

/// The values of i below `count` that pass `test(i)`, ascending. They are tested in parallel.
template <class Test>
std::vector<int> indicesWhere(int count, const Test& test) {
    std::vector<std::vector<int>> parts(count / stepsPerBlock + 1);
    forEachBlock(count, [&](int first, int end) {
        std::vector<int> part;
        for (int i = first; i < end; ++i)
            if (test(i)) part.push_back(i);
        parts[first / stepsPerBlock] = std::move(part);
    });
    std::vector<int> all;
    for (const std::vector<int>& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
}

}  // namespace brepair

#include "core/assemble/fallbacks.h"

#include <Message_ProgressScope.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <set>

#include "core/geometry/errors.h"

namespace brepair {
namespace {

using enum Failure::Kind;

struct Row {
    Fallback fallback;
    int tries;  ///< For one patch: a face with several faults may show them one after another.
    std::set<Failure::Kind> answers;
    bool sure;
    std::string_view wording;
};

const std::array<Row, 8>& table() {
    static const std::array<Row, 8> rows{{
        {Fallback::Undo, 2, {Invalid, Apart, Unreadable, Distant, Untessellable}, true, "a clean-up at it was undone"},
        {Fallback::Reroute, 5, {Invalid, Touching}, false, "an edge was led round a crossing"},
        {Fallback::Widen, 1, {Invalid}, false, "a vertex may cover a crossing"},
        {Fallback::Hold, 4, {Invalid, Untessellable}, false, "its edges are held near the input's"},
        {Fallback::Restore,
         8,
         {Invalid, Apart, Distant, Loose},
         false,
         "the surfaces at it are nearer to those of the input"},
        {Fallback::InputEdges, 3, {Invalid, Unreadable, Distant, Untessellable}, true, "it keeps edges of the input"},
        {Fallback::Spot, 2, {Invalid, Apart, Unreadable, Distant}, false, "a spot of it gives way"},
        {Fallback::Simplest, INT_MAX, {Invalid, Apart, Unreadable, Distant, Untessellable}, true, ""},
    }};
    return rows;
}

}  // namespace

Build Draft::settle(Memo& memo, const TimeLimit& limit, const Message_ProgressRange& progress, Fallback furthest) {
    constexpr int patientRounds = 10;
    Message_ProgressScope scope(progress, "Building faces", 1, true);
    for (int round = 0;; ++round, scope.Next()) {
        if (!scope.More()) throw Cancelled();
        Build built = build(layout(), memo);
        const bool hurried = round >= patientRounds || limit.passed();
        if (fallBack(built.layout, built.failures, hurried, furthest)) continue;
        if (furthest != Fallback::Simplest) return built;
        const size_t known = built.failures.size();
        if (!limit.passed()) findUntessellable(memo, built);
        if (!fallBack(built.layout, std::span(built.failures).subspan(known), hurried)) return built;
    }
}

bool Draft::fallBack(const Layout& layout, std::span<const Failure> failures, bool hurried, Fallback furthest) {
    bool any = false;
    std::set<std::pair<Layout::Id, Fallback>> taken;
    for (const Failure& failure : failures) {
        for (const Row& row : table()) {
            const std::pair key(layout.patches[failure.patch].id, row.fallback);
            if (row.fallback > furthest || !row.answers.contains(failure.kind) || (hurried && !row.sure) ||
                tries_[key] >= row.tries)
                continue;
            const int patch = take(row.fallback, layout, failure);
            if (patch == Layout::none) continue;
            taken.insert(key);
            std::vector<Step>& steps = steps_[layout.patches[patch].id];
            if (std::ranges::count(steps, row.fallback, &Step::fallback) == 0)
                steps.push_back({row.fallback, failure.reason});
            any = true;
            break;
        }
    }
    for (const auto& key : taken) ++tries_[key];
    return any;
}

std::span<const Draft::Step> Draft::stepsOf(Layout::Id patch) const {
    const auto found = steps_.find(patch);
    return found == steps_.end() ? std::span<const Step>() : found->second;
}

std::string Draft::wordingOf(Layout::Id patch) const {
    std::string text;
    // The last step changes the decision itself.
    for (const auto& [fallback, reason] : stepsOf(patch))
        if (fallback != Fallback::Simplest)
            text += fmt::format("; {}, since {}", table()[size_t(fallback)].wording, reason);
    return text;
}

void Draft::retract(Layout::Id patch, std::optional<Fallback> fallback) {
    std::erase_if(steps_[patch], [&](const Step& step) { return step.fallback == fallback.value_or(step.fallback); });
    if (!fallback)
        for (const Row& row : table()) tries_.erase({patch, row.fallback});
}

}  // namespace brepair

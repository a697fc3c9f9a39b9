#include "core/decisions/outcome.h"

#include <fmt/format.h>

#include <algorithm>

namespace brepair {

const Decision* Outcome::find(const DecisionId& id) const {
    const auto match = std::ranges::find(decisions, id, &Decision::id);
    return match == decisions.end() ? nullptr : &*match;
}

void listUnmatched(const Overrides& overrides, Outcome& outcome) {
    for (const auto& [id, choice] : overrides) {
        if (std::ranges::find(outcome.unapplied, id, &UnappliedOverride::id) != outcome.unapplied.end()) continue;
        const bool isBorder = std::ranges::find(outcome.borders, id, &Border::id) != outcome.borders.end();
        const Decision* decision = outcome.find(id);
        if (isBorder || (decision != nullptr && decision->overridden)) continue;
        if (id.kind == DecisionKind::Instruction) {
            outcome.unapplied.push_back(
                {id, choice,
                 fmt::format("this input, with these options, takes no instruction '{}'", nameOf(choice.action))});
            continue;
        }
        outcome.unapplied.push_back(
            {id, choice,
             decision == nullptr ? fmt::format("this input, with these options, has no such {}", nameOf(id.kind))
                                 : fmt::format("'{}' is not an answer to this decision", nameOf(choice.action))});
    }
}

}  // namespace brepair

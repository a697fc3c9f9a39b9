#include "core/decisions/choose.h"

#include <algorithm>

namespace brepair {

Action chosenAmong(std::span<const Action> actions, const DecisionId& id, const Overrides& overrides) {
    const Choice* wish = overrides.find(id);
    return wish != nullptr && std::ranges::count(actions, wish->action) > 0 ? wish->action : actions.front();
}

void choose(Decision& decision, std::span<const Action> actions, const Overrides& overrides) {
    decision.chosen = {chosenAmong(actions, decision.id, overrides)};
    decision.overridden = overrides.says(decision.id, decision.chosen.action);
    const size_t at = std::ranges::find(actions, decision.chosen.action) - actions.begin();
    for (size_t i = 1; i < actions.size(); ++i) decision.alternatives.push_back({actions[(at + i) % actions.size()]});
}

}  // namespace brepair

#include "core/decisions/overrides.h"

#include <algorithm>

#include "core/geometry/digest.h"

namespace brepair {

const Choice* Overrides::find(const DecisionId& id) const {
    const auto found = choices_.find(id);
    return found == choices_.end() ? nullptr : &found->second;
}

bool Overrides::says(const DecisionId& id, Action action) const {
    const Choice* choice = find(id);
    return choice != nullptr && choice->action == action;
}

Overrides Overrides::only(std::initializer_list<DecisionKind> kinds) const {
    Overrides some;
    for (const auto& [id, choice] : choices_)
        if (std::ranges::find(kinds, id.kind) != kinds.end()) some.set(id, choice);
    return some;
}

void addTo(Digest& digest, const Overrides& overrides) {
    for (const auto& [id, choice] : overrides)
        digest(id.kind, id.hash, choice.action, choice.value, choice.other.value_or(id).hash);
}

}  // namespace brepair

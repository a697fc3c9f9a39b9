#include "core/decisions/overrides.h"

#include <algorithm>

#include "core/geometry/digest.h"

namespace brepair {

void Overrides::erase(const DecisionId& id) {
    choices_.erase(id);
    if (id.kind == DecisionKind::Instruction) anchors_.erase(id);
}

bool Overrides::operator==(const Overrides& other) const { return digestOf(*this) == digestOf(other); }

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
    for (const auto& [id, choice] : choices_) {
        if (std::ranges::find(kinds, id.kind) == kinds.end()) continue;
        some.set(id, choice);
        if (const Anchor* anchor = anchorOf(id)) some.setAnchor(id, *anchor);
    }
    return some;
}

const Anchor* Overrides::anchorOf(const DecisionId& id) const {
    const auto found = anchors_.find(id);
    return found == anchors_.end() ? nullptr : &found->second;
}

std::set<DecisionId> Overrides::subjects() const {
    std::set<DecisionId> ids;
    for (const auto& [id, choice] : choices_) ids.insert({id, choice.other.value_or(id)});
    return ids;
}

Overrides Overrides::renamed(const Renames& renames) const {
    auto now = [&](const DecisionId& id) { return renames.contains(id) ? renames.at(id) : id; };
    Overrides others;
    others.anchors_ = anchors_;
    for (auto [id, choice] : choices_) {
        if (choice.other) choice.other = now(*choice.other);
        others.set(now(id), choice);
    }
    return others;
}

void addTo(Digest& digest, const Overrides& overrides) {
    for (const auto& [id, choice] : overrides) {
        digest(id.kind, id.hash, choice.action, choice.value, choice.other.value_or(id).hash);
        if (const Anchor* anchor = overrides.anchorOf(id); anchor != nullptr && id.kind == DecisionKind::Instruction)
            digest(anchor->points);
    }
}

}  // namespace brepair

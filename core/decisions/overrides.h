#pragma once

#include <initializer_list>
#include <map>

#include "core/decisions/decision.h"

namespace brepair {

/// The answers that the user put in place of the program's. A value: copy it to keep a step for undo.
class Overrides {
public:
    void set(const DecisionId& id, const Choice& choice) { choices_[id] = choice; }
    void erase(const DecisionId& id) { choices_.erase(id); }

    /// Null where the user said nothing.
    const Choice* find(const DecisionId& id) const;
    bool says(const DecisionId& id, Action action) const;

    /// Those that concern one of `kinds`.
    Overrides only(std::initializer_list<DecisionKind> kinds) const;

    bool empty() const { return choices_.empty(); }
    size_t size() const { return choices_.size(); }
    auto begin() const { return choices_.begin(); }
    auto end() const { return choices_.end(); }
    bool operator==(const Overrides&) const = default;

private:
    std::map<DecisionId, Choice> choices_;
};

class Digest;
void addTo(Digest& digest, const Overrides& overrides);

/// An override that had no effect.
struct UnappliedOverride {
    DecisionId id;
    Choice choice;
    std::string reason;
};

}  // namespace brepair

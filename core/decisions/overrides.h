#pragma once

#include <initializer_list>
#include <map>
#include <set>

#include "core/decisions/decision.h"

namespace brepair {

/// What an override is about, in terms that hold when a later release divides the model differently.
struct Anchor {
    std::string meaning;  ///< As in `Decision`.
    Box box;
    /// On a mesh: points spread over a region, or one on each face of a regularity. Or those of an instruction.
    std::vector<Vec3> points;
};

/// From the ids that overrides name to those that their subjects have now.
using Renames = std::map<DecisionId, DecisionId>;

/// The answers that the user put in place of the program's. A value: copy it to keep a step for undo.
class Overrides {
public:
    void set(const DecisionId& id, const Choice& choice) { choices_[id] = choice; }
    void erase(const DecisionId& id);

    /// Null where the user said nothing.
    const Choice* find(const DecisionId& id) const;
    bool says(const DecisionId& id, Action action) const;

    /// Those that concern one of `kinds`.
    Overrides only(std::initializer_list<DecisionKind> kinds) const;

    bool empty() const { return choices_.empty(); }
    size_t size() const { return choices_.size(); }
    auto begin() const { return choices_.begin(); }
    auto end() const { return choices_.end(); }
    /// By the answers, and the points of instructions.
    bool operator==(const Overrides& other) const;

    /// \param id of an override, or its `Choice::other`.
    void setAnchor(const DecisionId& id, Anchor anchor) { anchors_[id] = std::move(anchor); }
    /// Null if it has none.
    const Anchor* anchorOf(const DecisionId& id) const;
    /// The ids of the overrides, and those that they name as `Choice::other`.
    std::set<DecisionId> subjects() const;
    /// An anchor stays with the id that it was set for.
    Overrides renamed(const Renames& renames) const;

private:
    std::map<DecisionId, Choice> choices_;
    std::map<DecisionId, Anchor> anchors_;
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

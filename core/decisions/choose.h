#pragma once

#include <span>

#include "core/decisions/overrides.h"

namespace brepair {

/// The user's answer if that is among `actions`, else the first of them.
Action chosenAmong(std::span<const Action> actions, const DecisionId& id, const Overrides& overrides);

/// Gives a decision that action. The others are its alternatives, in turn from the chosen one, so that taking the first
/// again and again goes through them all.
void choose(Decision& decision, std::span<const Action> actions, const Overrides& overrides);

}  // namespace brepair

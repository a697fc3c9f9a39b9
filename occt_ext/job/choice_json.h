#pragma once

#include <nlohmann/json.hpp>

#include "core/decisions/decision.h"

// The form of a choice that reports and sessions share, so that one can be copied from the first into the second.
namespace brepair {

using Json = nlohmann::ordered_json;

Json choiceAsJson(const Choice& choice);
Json overrideAsJson(const DecisionId& id, const Choice& choice);

}  // namespace brepair

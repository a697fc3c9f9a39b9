#pragma once

#include <string>

#include "core/decisions/decision.h"

/// Decisions in the words of the user interface.
namespace brepair::viewer {

std::string capitalised(std::string_view text);

/// "T-joint".
std::string titleOf(DecisionKind kind);

/// What was decided: "Seam merged".
std::string titleOf(const Decision& decision);

/// The reason, under the title unless it begins with that.
std::string summaryOf(const Decision& decision);

/// What taking `choice` does: "Separate the seam".
std::string commandFor(DecisionKind kind, const Choice& choice);

/// "0.0012 mm".
std::string lengthText(double millimetres);

}  // namespace brepair::viewer

#pragma once

#include <string>

#include "core/decisions/decision.h"
#include "core/geometry/surface.h"
#include "viewer/scene/scene.h"

/// Decisions in the words of the user interface.
namespace brepair::viewer {

std::string capitalised(std::string_view text);

/// "T-joint".
std::string titleOf(DecisionKind kind);

/// What was decided: "Seam merged".
std::string titleOf(const Decision& decision);

/// The reason, under the title unless it begins with that.
/// \param step as for `figureOf`.
std::string summaryOf(const Decision& decision, double step);

/// "Cylinder Ø20".
std::string titleOf(const Surface& surface, double step);

/// The feature that some faces of the result are or belong to, else their surface or their number.
std::string titleOfFaces(const Scene& scene, const std::vector<int>& faces);

/// "3 faces".
std::string counted(size_t count, std::string_view one, std::string_view many = {});

/// What taking `choice` does: "Separate the seam".
std::string commandFor(DecisionKind kind, const Choice& choice);

/// "0.0012 mm".
std::string lengthText(double millimetres);

}  // namespace brepair::viewer

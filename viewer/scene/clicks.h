#pragma once

#include "viewer/scene/picking.h"

namespace brepair::viewer {

/// What a click means.
enum class Tool : uint8_t { Select, Overrule, Merge, Discard, Flip, Brush, Grow, Split, Measure };

/// Whether a tool works on points of the surface, and not on decisions.
inline bool isHandTool(Tool tool) { return tool >= Tool::Brush; }

/// A change to one override.
struct Overruling {
    DecisionId id;
    std::optional<Choice> choice;  ///< Empty to hand the decision back to the program.
    std::string name;              ///< "Separate the seam".
};

/// What a click would do. The hover shows it, and the click carries it out.
struct Click {
    std::optional<DecisionId> subject;  ///< What it selects.
    std::optional<Overruling> overruling;
    bool anchors = false;  ///< The subject becomes the first of two to be merged.
    std::string hint;      ///< Lines of plain text.
    int face = -1;         ///< The face of the result that it selects.
};

/// \param overrides may be newer than the scene, as when one click follows another at once.
/// \param anchor the first of two things to be merged, if that has been picked.
Click clickOn(const Scene& scene, const Pick& picked, Tool tool, const Overrides& overrides,
              const std::optional<DecisionId>& anchor);

/// All that the user can say to `decision`: each alternative, and the taking back of an override.
std::vector<Overruling> answersTo(const Decision& decision, const Overrides& overrides);

/// The decision on which way a piece faces; -1 if the piece is discarded.
int orientationOf(const Scene& scene, int piece);

}  // namespace brepair::viewer

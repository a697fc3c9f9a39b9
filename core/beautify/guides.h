#pragma once

#include "core/layout/layout.h"

namespace brepair::regular {

/// Moves the junctions on tangent borders to where their surfaces meet. That is on their line of contact, which least
/// squares alone would miss by far. The others stay: where edges nearly graze, the input knows better than the
/// surfaces. \param tangent for each border, whether its surfaces are exactly so. \param reach how far the surfaces may
/// have moved from the junctions, in mm.
void settleContacts(Layout& layout, const std::vector<bool>& tangent, double reach);

/// Likewise every junction, and each guide onto its edge.
void settleBorders(Layout& layout, const std::vector<bool>& tangent, double reach);

/// Likewise the tangent borders whose guides are noticeably off their surfaces, as those of a noisy mesh are. Borders
/// that end at a facet stay.
void settleRaggedContacts(Layout& layout, const std::vector<bool>& tangent, double reach);

/// Gives a settled layout other surfaces, which may be far from its own, and takes its borders along in short steps.
/// The borders of surfaces that stay the same in every bit stay so too. \param move the furthest that a surface moves,
/// in mm.
void carryBorders(Layout& layout, const std::vector<Surface>& surfaces, const std::vector<bool>& tangent, double move);

}  // namespace brepair::regular

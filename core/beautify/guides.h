#pragma once

#include "core/assemble/layout.h"

namespace brepair::regular {

/// Moves each junction to where its surfaces meet. Where two of them touch along a border, that is on their line of
/// contact, which least squares alone would miss by far.
/// \param tangent for each border, whether its surfaces are exactly so.
/// \param reach how far the surfaces may have moved from the junctions, in mm.
void settleJunctions(Layout& layout, const std::vector<bool>& tangent, double reach);

/// Likewise moves each guide onto its edge, between its junctions.
void settleGuides(Layout& layout, const std::vector<bool>& tangent, double reach);

}  // namespace brepair::regular

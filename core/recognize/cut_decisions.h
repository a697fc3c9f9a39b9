#pragma once

#include "core/decisions/decision.h"
#include "core/recognize/cut_regions.h"

namespace brepair {

/// Whether a union has only trimmed crossings that are no deeper than `depth`, as chords make where the true surfaces
/// run close. The solid is then better built as if there had been none.
bool differsOnlyWithin(double depth, const Survey& bodies, const Mesh& united);

/// Makes the decisions on the regions of some bodies name the triangles of their union.
void nameTrianglesOf(const Mesh& united, std::span<const int> sources, const Segmentation& segmentation,
                     std::vector<Decision>& decisions);

/// Draws each decision on what the union has left of its region, and drops those that it has buried.
/// \returns a decision for each of the pieces, the first of each region with that one's id.
std::vector<Decision> followCut(const Survey& united, CutRegions& cut, std::vector<Decision>& decisions);

}  // namespace brepair

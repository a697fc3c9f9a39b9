#pragma once

#include "core/decisions/outcome.h"
#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// One decision for each region, in the same order, named by its triangles.
/// \param known for each region, a decision on its surface, which need not be made again if it has the same triangles.
std::vector<Decision> decisionsFor(const Survey& survey, const Segmentation& segmentation,
                                   std::span<const Decision* const> known = {});

/// Gives regions the surface that the user chose, keeps their facets or merges them. A region that is merged into
/// another is left without triangles, so that regions and decisions stay in step.
/// \returns the overrides that are refused, as no such surface comes near the region.
std::vector<UnappliedOverride> overrule(const Survey& survey, const Overrides& overrides, Segmentation& segmentation,
                                        std::vector<Decision>& decisions);

}  // namespace brepair

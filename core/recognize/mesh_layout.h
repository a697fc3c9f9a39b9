#pragma once

#include "core/layout/layout.h"
#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// The adjacency graph of a segmented mesh: a patch for each region, in the same order, and a border along each run of
/// common points. Shells that face inwards become voids of the smallest body around them.
Layout layoutOf(const Survey& survey, const Segmentation& segmentation);

}  // namespace brepair

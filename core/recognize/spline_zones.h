#pragma once

#include "core/recognize/cost.h"
#include "core/recognize/zones.h"

namespace brepair {

/// Finds the areas of a tessellation that cost less as a spline than as the regions that they have. A free-form face
/// breaks up into facets and scraps of simple surfaces, each at a price, which meet in slight kinks.
std::vector<Zone> findSplineZones(const Cost& cost, const Segmentation& segmentation);

}  // namespace brepair

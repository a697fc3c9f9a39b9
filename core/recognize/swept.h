#pragma once

#include "core/recognize/spline_patch.h"
#include "core/recognize/zones.h"

namespace brepair {

/// The zone as a spline profile that is extruded or revolved, if it is one. A face that would close on itself comes as
/// two regions.
std::vector<Region> fitSwept(const Survey& survey, const Zone& zone, const SplineLimits& limits, double noise);

}  // namespace brepair

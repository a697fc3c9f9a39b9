#pragma once

#include "core/recognize/spline_patch.h"

namespace brepair {

/// The largest stretch of some free triangles that a ball of one radius sweeps as it rolls on two of the known surfaces
/// around them. Its surface follows from those two and the radius, so it is tangent to both however few the vertices.
/// A blend that closes on itself comes as two regions. Empty if there is no such stretch.
std::vector<Region> fitRollingBall(const Survey& survey, std::span<const int> triangles, const SplineLimits& limits,
                                   const SurfaceAt& surfaceAt);

}  // namespace brepair

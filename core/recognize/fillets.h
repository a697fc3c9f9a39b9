#pragma once

#include <optional>

#include "core/geometry/surface_fit.h"

namespace brepair {

/// The fillet between two surfaces whose radius best fits some points: a cylinder between two planes, or a torus
/// between two surfaces about one axis that are straight in profile. It is tangent to both, and its side is not set.
std::optional<Surface> filletBetween(const Surface& a, const Surface& b, Points points, bool hollow);

}  // namespace brepair

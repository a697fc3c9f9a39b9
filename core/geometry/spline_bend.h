#pragma once

#include <vector>

#include "core/geometry/spline_fit.h"

namespace brepair {

/// Targets in order along a curve, much closer together than the detail that is to be followed.
using Trail = std::vector<Target>;

/// A copy of a clamped bicubic surface, bent as gently as will bring it within `aim` of the trails. The change dies
/// away from them, and knots are added only where they are needed. The parameters must be about as large as lengths.
/// Where the trails contradict each other, the result is the nearest that does not bulge; null if that is no nearer.
/// \param room a bulge that is harmless however near the trails are.
Handle(Geom_BSplineSurface)
    bendThrough(const Geom_BSplineSurface& surface, std::span<const Trail> trails, double aim, double room);

}  // namespace brepair

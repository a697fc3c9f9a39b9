#pragma once

#include <optional>

#include "core/geometry/surface.h"
#include "core/geometry/surface_search.h"

namespace brepair {

/// The analytic surface that a free-form one really is.
struct Canonical {
    Surface surface;
    double error = 0;  ///< The furthest that they are apart, in mm.
};

/// Canonical recognition: the simplest plane, cylinder, cone, sphere or torus that a surface lies on all over `extent`,
/// within `tolerance` mm. A sphere's axis runs through the surface's own poles, if it has any.
std::optional<Canonical> canonicalOf(const Geom_Surface& given, const Domain& extent, double tolerance);

}  // namespace brepair

#pragma once

#include <optional>

#include "core/geometry/surface.h"
#include "core/heal/sheet.h"

namespace brepair::healing {

/// The analytic surface that a free-form one really is.
struct Disguise {
    Surface surface;
    double error = 0;  ///< The furthest that they are apart, in mm.
};

/// The simplest plane, cylinder, cone, sphere or torus that a sheet lies on all over `extent`, within `tolerance` mm.
/// A sphere's axis runs through the sheet's own poles, if it has any.
std::optional<Disguise> seeThrough(const Sheet& sheet, const Domain& extent, double tolerance);

}  // namespace brepair::healing

#pragma once

#include <Geom_BSplineSurface.hxx>
#include <gp_XY.hxx>

#include <span>

#include "core/geometry/vec.h"

namespace brepair {

/// A point that a surface should have at given parameters.
struct Target {
    Vec3 point;
    gp_XY uv;
    double weight = 1;
};

/// The bicubic B-spline of least squares over a rectangle of parameters, with evenly spaced knots. A slight stiffness
/// carries it smoothly over the parts of the rectangle that hold no target. Null if the system is singular.
Handle(Geom_BSplineSurface)
    fitSpline(std::span<const Target> targets, const gp_XY& low, const gp_XY& high, std::array<int, 2> spans);

}  // namespace brepair

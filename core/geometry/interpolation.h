#pragma once

#include <Geom2d_BSplineCurve.hxx>
#include <Geom_BSplineCurve.hxx>

#include <span>

#include "core/geometry/vec.h"

namespace brepair {

/// The cubic spline, with not-a-knot ends, through two or more points at rising parameters.
Handle(Geom_BSplineCurve) interpolate(std::span<const Vec3> points, std::span<const double> parameters);
Handle(Geom2d_BSplineCurve) interpolate(std::span<const gp_XY> points, std::span<const double> parameters);

}  // namespace brepair

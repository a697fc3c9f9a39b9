#pragma once

#include <optional>

#include "core/geometry/surface_fit.h"

namespace brepair {

/// The shape of a surface at one point, to second order.
struct Curvature {
    Vec3 point;
    Vec3 normal;
    std::array<double, 2> values;    ///< The principal curvatures in 1/mm, convex positive, the gentler first.
    std::array<Vec3, 2> directions;  ///< Their directions.
    double residual = 0;             ///< The scatter of the points about the osculating paraboloid, in mm.
};

/// The discrete principal curvatures in the middle of a neighbourhood, from a paraboloid of least squares.
/// \param outward roughly the normal.
/// \returns nothing for fewer than six points.
std::optional<Curvature> curvatureOf(Points points, const Vec3& outward);

}  // namespace brepair

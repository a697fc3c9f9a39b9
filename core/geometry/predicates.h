#pragma once

#include <array>
#include <cmath>

// Exact predicates. This header names no OCCT type, because OCCT's `Handle` macro breaks CGAL's headers.
namespace brepair {

using Coordinates = std::array<double, 3>;
using Corners = std::array<Coordinates, 3>;

/// The turn from p through q to r seen along `axis`: 1, -1, or 0 where rounding leaves it in doubt.
inline int certainTurn(const Coordinates& p, const Coordinates& q, const Coordinates& r, int axis) {
    constexpr double errorBound = 4e-16;  // Above Shewchuk's (3 + 16 eps) eps for this determinant.
    const int x = (axis + 1) % 3;
    const int y = (axis + 2) % 3;
    const double left = (q[x] - p[x]) * (r[y] - p[y]);
    const double right = (q[y] - p[y]) * (r[x] - p[x]);
    const double margin = errorBound * (std::abs(left) + std::abs(right));
    return int(left - right > margin) - int(right - left > margin);
}

/// Whether the corners lie exactly on one line.
bool isCollinear(const Corners& triangle);

/// Whether two triangles have a point in common beside the corners, or the edge, that they share by position.
/// A triangle with no area crosses nothing, and nor does a triangle its own copy.
bool trianglesCross(Corners a, Corners b);

}  // namespace brepair

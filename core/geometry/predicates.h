#pragma once

#include <array>

// Exact predicates. This header names no OCCT type, because OCCT's `Handle` macro breaks CGAL's headers.
namespace brepair {

using Coordinates = std::array<double, 3>;
using Corners = std::array<Coordinates, 3>;

/// Whether the corners lie exactly on one line.
bool isCollinear(const Corners& triangle);

/// Whether two triangles have a point in common beside the corners, or the edge, that they share by position.
/// A triangle with no area crosses nothing, and nor does a triangle its own copy.
bool trianglesCross(Corners a, Corners b);

}  // namespace brepair

#pragma once

#include <span>

#include "core/repair/exact_points.h"

namespace brepair::repairing {

/// Two ids of points, the lower first.
using Edge = std::pair<int, int>;

/// The constrained Delaunay triangulation of a triangle: its points are inserted one by one (Lawson 1977), and the
/// constraints are recovered by flips (Sloan 1993). Its topology is exact; only the shapes of its triangles are judged
/// in floating point. They run as `corners` do.
/// \param axis one along which the triangle has an area.
/// \pre `inner` are on the triangle and none is a corner. No constraint crosses another or passes through a point.
std::vector<std::array<int, 3>> constrainedTriangulation(const ExactPoints& points, const std::array<int, 3>& corners,
                                                         int axis, std::span<const int> inner,
                                                         std::span<const Edge> constraints);

}  // namespace brepair::repairing

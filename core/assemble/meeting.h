#pragma once

#include <span>

#include "core/geometry/surface.h"

namespace brepair {

using Surfaces = std::span<const Surface* const>;

/// The distance from a point to the furthest of some surfaces.
double gapAt(Surfaces surfaces, const Vec3& point);

/// The least-squares meeting point of any number of surfaces, near `guide`. Where they are tangent they do not fix the
/// point, and it stays near the guide in the directions that they leave free.
/// \param reach the furthest that the point may be from the guide.
Vec3 meetingPoint(Surfaces surfaces, const Vec3& guide, double reach);

}  // namespace brepair

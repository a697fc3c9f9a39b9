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
/// \param leverage likewise, as a multiple of the gap at the guide. Moving much further than the gap to close it means
///        sliding along surfaces that all but coincide.
Vec3 meetingPoint(Surfaces surfaces, const Vec3& guide, double reach, double leverage = 30);

/// Where some of the surfaces are tangent at `point`, a meeting point, this slides it to where their normals agree. It
/// stays if that is out of `reach`, or widens the gap by more than `slack`.
Vec3 touchingPoint(Surfaces surfaces, const Vec3& point, double reach, double slack);

}  // namespace brepair

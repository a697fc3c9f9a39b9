#pragma once

#include "core/geometry/vec.h"

namespace brepair {

/// The point of the segment from `a` to `b` that is nearest to `p`.
Vec3 nearestOnSegment(const Vec3& p, const Vec3& a, const Vec3& b);

/// The point of the triangle `a`, `b`, `c` that is nearest to `p`. The triangle may have no area.
Vec3 nearestOnTriangle(const Vec3& p, const Vec3& a, const Vec3& b, const Vec3& c);

}  // namespace brepair

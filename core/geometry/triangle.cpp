#include "core/geometry/triangle.h"

#include <algorithm>

namespace brepair {

Vec3 nearestOnSegment(const Vec3& p, const Vec3& a, const Vec3& b) {
    const Vec3 along = b - a;
    const double squaredLength = dot(along, along);
    return squaredLength > 0 ? a + along * std::clamp(dot(p - a, along) / squaredLength, 0.0, 1.0) : a;
}

Vec3 nearestOnTriangle(const Vec3& p, const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 normal = cross(b - a, c - a);
    auto isInside = [&](const Vec3& from, const Vec3& to) { return dot(cross(to - from, p - from), normal) > 0; };
    if (isInside(a, b) && isInside(b, c) && isInside(c, a))
        return p - normal * (dot(p - a, normal) / dot(normal, normal));
    return std::min({nearestOnSegment(p, a, b), nearestOnSegment(p, b, c), nearestOnSegment(p, c, a)},
                    [&](const Vec3& u, const Vec3& v) { return squaredDistance(p, u) < squaredDistance(p, v); });
}

}  // namespace brepair

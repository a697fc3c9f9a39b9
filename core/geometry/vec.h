#pragma once

#include <gp_XYZ.hxx>

#include <cmath>
#include <numbers>

namespace brepair {

/// A point or a vector; lengths are in mm throughout.
using Vec3 = gp_XYZ;

inline constexpr double pi = std::numbers::pi;
inline constexpr double degree = pi / 180;

inline double dot(const Vec3& a, const Vec3& b) { return a.Dot(b); }
inline Vec3 cross(const Vec3& a, const Vec3& b) { return a.Crossed(b); }
inline double norm(const Vec3& a) { return a.Modulus(); }
inline double distance(const Vec3& a, const Vec3& b) { return norm(a - b); }
inline double squaredDistance(const Vec3& a, const Vec3& b) { return (a - b).SquareModulus(); }

/// Coordinate `axis` (0, 1 or 2) of `a`.
inline double coordinate(const Vec3& a, int axis) { return a.GetData()[axis]; }

/// `a` scaled to length 1; the zero vector stays zero.
inline Vec3 unit(const Vec3& a) {
    const double length = norm(a);
    return length > 0 ? a / length : a;
}

/// The part of `a` that is square to the unit vector `axis`.
inline Vec3 across(const Vec3& a, const Vec3& axis) { return a - axis * dot(a, axis); }

/// Some unit vector square to `a`.
inline Vec3 perpendicular(const Vec3& a) {
    const Vec3 direction = unit(a);
    return unit(across(std::abs(direction.X()) < 0.8 ? Vec3(1, 0, 0) : Vec3(0, 1, 0), direction));
}

/// The angle between two vectors, in [0, pi]; accurate near both ends.
inline double angleBetween(const Vec3& a, const Vec3& b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

}  // namespace brepair

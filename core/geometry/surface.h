#pragma once

#include <memory>
#include <string_view>

#include "core/geometry/vec.h"

namespace brepair {

class SplineSurface;

/// From the simplest to the most general.
enum class SurfaceKind { Plane, Cylinder, Cone, Sphere, Torus, Spline };

std::string_view nameOf(SurfaceKind kind);

/// How many numbers fix an analytic surface of this kind.
int freedomsOf(SurfaceKind kind);

/// An unbounded surface, with the side on which the material lies.
struct Surface {
    SurfaceKind kind = SurfaceKind::Plane;
    Vec3 origin;             ///< On the plane, on the axis, or the centre.
    Vec3 axis{0, 0, 1};      ///< A plane's normal, else the axis of revolution. Of length 1.
    double radius = 0;       ///< A cone's is taken at `origin`; a torus's is that of its tube.
    double majorRadius = 0;  ///< Of a torus. Negative for the lemon inside one that crosses its axis.
    double halfAngle = 0;    ///< Of a cone; positive where it widens along the axis.
    bool hollow = false;     ///< The outside of the body faces the axis or centre, as in a hole.
    std::shared_ptr<const SplineSurface> spline;

    bool hasAxis() const {
        return kind == SurfaceKind::Cylinder || kind == SurfaceKind::Cone || kind == SurfaceKind::Torus;
    }
    Vec3 apex() const { return origin - axis * (radius / std::tan(halfAngle)); }
};

/// Where a point stands over a surface.
struct Foot {
    double height = 0;  ///< The signed distance; positive outside the body.
    Vec3 normal;        ///< The outward unit normal at the nearest point.
};

Foot footOn(const Surface& surface, const Vec3& point);

inline double distance(const Surface& surface, const Vec3& point) { return std::abs(footOn(surface, point).height); }

inline Vec3 nearestOn(const Surface& surface, const Vec3& point) {
    const Foot foot = footOn(surface, point);
    return point - foot.normal * foot.height;
}

struct Axis {
    Vec3 origin;
    Vec3 direction;  ///< Of length 1.
};

/// A point's place in the half-plane through an axis.
struct ProfilePoint {
    double radius = 0;
    double height = 0;
};

inline ProfilePoint profileOf(const Axis& axis, const Vec3& point) {
    const Vec3 offset = point - axis.origin;
    return {norm(across(offset, axis.direction)), dot(offset, axis.direction)};
}

inline Axis axisOf(const Surface& surface) { return {surface.origin, surface.axis}; }

}  // namespace brepair

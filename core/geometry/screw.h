#pragma once

#include <vector>

#include "core/geometry/surface.h"

namespace brepair {

/// A turn about an axis, with a slide along it.
struct Screw {
    Axis axis;
    double rise = 0;  ///< For each radian, in mm; positive for a right hand.

    /// A point in cylindrical coordinates, with its height taken back along the screw to the angle 0.
    struct Image {
        double radius = 0, angle = 0, height = 0;
    };

    double lead() const { return 2 * pi * std::abs(rise); }
    /// With the angle that is nearest to `near`.
    Image imageOf(const Vec3& point, double near = 0) const;
    Vec3 pointAt(const Image& image) const;
    Vec3 velocityAt(const Vec3& point) const {
        return cross(axis.direction, point - axis.origin) + axis.direction * rise;
    }
    /// By this a difference of height counts across a helix of some radius.
    double slantAt(double radius) const { return radius / std::hypot(radius, rise); }
    /// Its helices are flatter than 30°, as on a thread, and not like the teeth of a gear.
    bool isThreadAt(double radius) const { return slantAt(radius) > std::cos(30 * degree); }
};

/// Curves that one screw motion leaves in place.
struct Helices {
    struct Helix {
        int curve = 0;
        std::vector<Vec3> points;  ///< The part of the curve that is on it.
        double radius = 0, height = 0;
    };
    Screw screw;
    std::vector<Helix> helices;  ///< The one that turns furthest is first.
};

/// Any short curve is near some helix, so a screw needs a whole turn, or several curves that agree.
/// \param curves the points of each, in order, and less than a quarter turn apart.
std::vector<Helices> helicesAmong(const std::vector<std::vector<Vec3>>& curves, double tolerance);

}  // namespace brepair

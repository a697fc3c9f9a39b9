#pragma once

#include "core/geometry/surface.h"

namespace brepair {

/// `footOn` for many points of one surface, which must outlive it. It is inline, so that a loop that wants only heights
/// computes no normals.
class Footing {
public:
    explicit Footing(const Surface& surface) : surface_(surface) {
        if (surface.kind != SurfaceKind::Cone) return;
        cosine_ = std::cos(surface.halfAngle);
        sine_ = std::sin(surface.halfAngle);
    }

    [[gnu::always_inline]] Foot at(const Vec3& point) const {
        if (surface_.kind == SurfaceKind::Spline) return footOn(surface_, point);
        const Foot foot = naturalFoot(point - surface_.origin);
        return surface_.hollow ? Foot{-foot.height, foot.normal.Reversed()} : foot;
    }

private:
    [[gnu::always_inline]] Foot naturalFoot(const Vec3& offset) const {
        const Vec3& axis = surface_.axis;
        if (surface_.kind == SurfaceKind::Plane) return {dot(offset, axis), axis};
        if (surface_.kind == SurfaceKind::Sphere) {
            const double length = norm(offset);
            return {length - surface_.radius, length > 0 ? offset / length : axis};
        }
        const double z = dot(offset, axis);
        Vec3 outward = offset - axis * z;
        const double rho = norm(outward);
        outward = rho > 1e-12 ? outward / rho : perpendicular(axis);
        if (surface_.kind == SurfaceKind::Cylinder) return {rho - surface_.radius, outward};
        if (surface_.kind == SurfaceKind::Cone)
            return {(rho - surface_.radius) * cosine_ - z * sine_, outward * cosine_ - axis * sine_};
        const Vec3 fromSpine = outward * (rho - surface_.majorRadius) + axis * z;
        const double length = norm(fromSpine);
        return {length - surface_.radius, length > 0 ? fromSpine / length : outward};
    }

    const Surface& surface_;
    double cosine_ = 1;
    double sine_ = 0;
};

}  // namespace brepair

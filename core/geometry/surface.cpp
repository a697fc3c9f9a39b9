#include "core/geometry/surface.h"

#include <array>

#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

Foot footOnRevolved(const Surface& surface, const Vec3& offset) {
    const double z = dot(offset, surface.axis);
    Vec3 outward = offset - surface.axis * z;
    const double rho = norm(outward);
    outward = rho > 1e-12 ? outward / rho : perpendicular(surface.axis);
    if (surface.kind == SurfaceKind::Cylinder) return {rho - surface.radius, outward};
    if (surface.kind == SurfaceKind::Cone) {
        const double c = std::cos(surface.halfAngle);
        const double s = std::sin(surface.halfAngle);
        return {(rho - surface.radius) * c - z * s, outward * c - surface.axis * s};
    }
    const Vec3 fromSpine = outward * (rho - surface.majorRadius) + surface.axis * z;
    const double length = norm(fromSpine);
    return {length - surface.radius, length > 0 ? fromSpine / length : outward};
}

Foot naturalFoot(const Surface& surface, const Vec3& point) {
    if (surface.kind == SurfaceKind::Spline) return surface.spline->footOf(point);
    const Vec3 offset = point - surface.origin;
    if (surface.kind == SurfaceKind::Plane) return {dot(offset, surface.axis), surface.axis};
    if (surface.kind != SurfaceKind::Sphere) return footOnRevolved(surface, offset);
    const double length = norm(offset);
    return {length - surface.radius, length > 0 ? offset / length : surface.axis};
}

}  // namespace

std::string_view nameOf(SurfaceKind kind) {
    constexpr std::array<std::string_view, 6> names{"plane", "cylinder", "cone", "sphere", "torus", "spline"};
    return names[size_t(kind)];
}

int freedomsOf(SurfaceKind kind) {
    constexpr std::array freedoms{3, 5, 6, 4, 7, 0};
    return freedoms[size_t(kind)];
}

Foot footOn(const Surface& surface, const Vec3& point) {
    const Foot foot = naturalFoot(surface, point);
    return surface.hollow ? Foot{-foot.height, foot.normal.Reversed()} : foot;
}

}  // namespace brepair

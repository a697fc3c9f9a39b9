#include "core/recognize/fillets.h"

#include <algorithm>

namespace brepair {

std::optional<Surface> filletBetween(const Surface& a, const Surface& b, Points points, bool hollow) {
    constexpr double mostSkew = 0.02;  // Radians, between axes that are to be one.
    constexpr int steps = 4;
    if (a.kind > SurfaceKind::Cone || b.kind > SurfaceKind::Cone) return {};
    const bool revolved = a.hasAxis() || b.hasAxis();
    const Axis axis = revolved ? axisOf(a.hasAxis() ? a : b) : Axis{points.front(), unit(cross(a.axis, b.axis))};
    if (revolved && norm(cross(a.axis, b.axis)) > mostSkew) return {};

    // Everything is brought into the plane of the profile at the first point.
    const Vec3 outward = unit(across(points.front() - axis.origin, axis.direction));
    auto inProfile = [&](const Vec3& point) {
        if (!revolved) return axis.origin + across(point - axis.origin, axis.direction);
        const auto [radius, height] = profileOf(axis, point);
        return axis.origin + axis.direction * height + outward * radius;
    };
    const Foot p = footOn(a, points.front());
    const Foot q = footOn(b, points.front());
    const double cosine = dot(p.normal, q.normal);
    if (std::abs(cosine) > 1 - mostSkew * mostSkew) return {};
    const Vec3 corner =
        points.front() -
        (p.normal * (p.height - cosine * q.height) + q.normal * (q.height - cosine * p.height)) / (1 - cosine * cosine);
    const Vec3 way =
        (p.normal + q.normal) * ((hollow ? 1 : -1) / (1 + cosine));  // Of the centre, for a unit of radius.

    // No point of a fillet is further from the corner than where it touches.
    double radius = 0;
    for (const Vec3& point : points) radius = std::max(radius, distance(inProfile(point), corner));
    radius /= std::sqrt(dot(way, way) - 1);
    for (int step = 0; step < steps; ++step) {
        double mixed = 0;
        double squares = 0;
        for (const Vec3& point : points) {
            const Vec3 offset = inProfile(point) - corner - way * radius;
            const double slope = 1 + dot(unit(offset), way);
            mixed += slope * (norm(offset) - radius);
            squares += slope * slope;
        }
        // Points on the lines of contact fix the radius by their places alone.
        if (squares > 1e-6 * double(points.size())) radius += mixed / squares;
    }
    if (!(radius > 0)) return {};
    const Vec3 centre = corner + way * radius;
    if (!revolved) return Surface{SurfaceKind::Cylinder, centre, axis.direction, radius};
    return Surface{SurfaceKind::Torus, axis.origin + axis.direction * profileOf(axis, centre).height, axis.direction,
                   radius, dot(centre - axis.origin, outward)};
}

}  // namespace brepair

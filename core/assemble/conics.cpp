#include <Geom_Circle.hxx>
#include <Geom_Ellipse.hxx>

#include <algorithm>

#include "core/assemble/curves.h"
#include "core/geometry/surface_fit.h"
#include "core/geometry/triangle.h"

namespace brepair {
namespace {

/// An ellipse, or a circle if the two radii are equal. The major one lies along `x`.
struct Conic {
    Vec3 centre, normal, x;
    double major = 0;
    double minor = 0;
};

Conic circle(const Vec3& centre, const Vec3& normal, double radius) {
    return {centre, normal, perpendicular(normal), radius, radius};
}

Vec3 pointOnEdge(const Course& course, const Vec3& near) {
    return touchingPoint(course.surfaces, meetingPoint(course.surfaces, near, course.tolerance), course.tolerance,
                         course.precision);
}

/// The circle about the surface's axis that is nearest to the guide.
Conic parallelOf(const Surface& surface, const Course& course) {
    ProfilePoint mean;
    const auto count = double(course.guide.size());
    for (const Vec3& point : course.guide) {
        const auto [radius, height] = profileOf(axisOf(surface), point);
        mean = {mean.radius + radius / count, mean.height + height / count};
    }
    const Vec3 outward = unit(across(course.guide.front() - surface.origin, surface.axis));
    const Vec3 near = surface.origin + surface.axis * mean.height + outward * mean.radius;
    const auto [radius, height] = profileOf(axisOf(surface), pointOnEdge(course, near));
    return circle(surface.origin + surface.axis * height, surface.axis, radius);
}

/// The circle of a torus's tube that is nearest to the guide.
Conic meridianOf(const Surface& torus, const Course& course) {
    const Vec3 middle = pointOnEdge(
        course,
        nearestOn(torus, (course.guide[(course.guide.size() - 1) / 2] + course.guide[course.guide.size() / 2]) / 2));
    const Vec3 outward = unit(across(middle - torus.origin, torus.axis));
    return circle(torus.origin + outward * torus.majorRadius, cross(outward, torus.axis), torus.radius);
}

/// The closed section of a cylinder, cone or sphere by a plane.
std::optional<Conic> sectionOf(const Surface& surface, const Surface& plane) {
    const Vec3& n = plane.axis;
    if (surface.kind == SurfaceKind::Sphere) {
        const double height = dot(surface.origin - plane.origin, n);
        if (std::abs(height) >= surface.radius) return {};
        return circle(surface.origin - n * height, n, std::sqrt(surface.radius * surface.radius - height * height));
    }
    if (surface.kind != SurfaceKind::Cylinder && surface.kind != SurfaceKind::Cone) return {};
    // From where the axis pierces the plane, along the steepest line x: (s·across)² + y² = (r + s·rise)².
    const double upright = dot(surface.axis, n);
    const Vec3 x = unit(across(surface.axis, n));
    const double slope = std::tan(surface.halfAngle);
    const double rise = slope * dot(x, surface.axis);
    const double squeeze = upright * upright - rise * rise;
    constexpr double longest = 300;  // Major over minor radius; a longer ellipse is numerically a pair of lines.
    if (squeeze < 1 / (longest * longest) || norm(x) == 0) return {};
    const double height = dot(plane.origin - surface.origin, n) / upright;
    const double r = surface.radius + slope * height;
    const double minor = std::abs(r * upright) / std::sqrt(squeeze);
    return Conic{surface.origin + surface.axis * height + x * (r * rise / squeeze), n, x, minor / std::sqrt(squeeze),
                 minor};
}

/// The arc of a conic that runs with the guide, if the guide lies on it.
std::optional<Arc> arcOf(Conic conic, const Course& course) {
    if (!(conic.minor > course.precision) || !(conic.major >= conic.minor) || norm(conic.normal) == 0) return {};
    const Vec3 y = cross(conic.normal, conic.x);
    auto angleOf = [&](const Vec3& p) {
        return std::atan2(dot(p - conic.centre, y) / conic.minor, dot(p - conic.centre, conic.x) / conic.major);
    };
    double first = angleOf(course.guide.front());
    double last = first;
    for (const Vec3& point : course.guide) {
        const double step = std::remainder(angleOf(point) - last, 2 * pi);
        last += step;
        const Vec3 onConic =
            conic.centre + conic.x * (conic.major * std::cos(last)) + y * (conic.minor * std::sin(last));
        const Vec3 tangent = unit(y * (conic.minor * std::cos(last)) - conic.x * (conic.major * std::sin(last)));
        if (norm(across(point - onConic, tangent)) > course.tolerance || std::abs(step) > 0.7 * pi) return {};
    }
    if (last < first) {
        conic.normal.Reverse();
        first = -first;
        last = -last;
    }
    if (last - first < 1e-9 || (course.loop && std::abs(last - first - 2 * pi) > 1e-6)) return {};
    const double shift = first < 0 ? 2 * pi : 0;
    const gp_Ax2 frame(conic.centre, conic.normal, conic.x);
    if (conic.major == conic.minor) return Arc{new Geom_Circle(frame, conic.major), first + shift, last + shift};
    return Arc{new Geom_Ellipse(frame, conic.major, conic.minor), first + shift, last + shift};
}

std::optional<Arc> lineAlong(const Course& course) {
    const Vec3& from = course.guide.front();
    const Vec3& to = course.guide.back();
    if (course.loop || distance(from, to) < 1e-9) return {};
    for (const Vec3& point : course.guide)
        if (distance(point, nearestOnSegment(point, from, to)) > course.tolerance) return {};
    return straightArc(from, to);
}

/// Circles first, then ellipses.
std::vector<Conic> conicsOn(const Course& course) {
    std::vector<Conic> conics;
    for (const Surface* surface : course.surfaces) {
        if (surface->hasAxis()) conics.push_back(parallelOf(*surface, course));
        if (surface->kind == SurfaceKind::Torus) conics.push_back(meridianOf(*surface, course));
    }
    const auto flat = std::ranges::find(course.surfaces, SurfaceKind::Plane, &Surface::kind);
    // Two curved surfaces may meet in a plane as well: a mitre of equal cylinders, a sphere in its fillet.
    std::vector<Vec3> points;
    for (size_t i = 0; flat == course.surfaces.end() && i < course.guide.size(); ++i) {
        points.push_back(pointOnEdge(course, course.guide[i]));
        if (course.guide.size() != 2 || i != 0) continue;
        const double chord = distance(course.guide[0], course.guide[1]);
        points.push_back(meetingPoint(course.surfaces, (course.guide[0] + course.guide[1]) / 2, chord / 2));
    }
    const Surface cut = flat != course.surfaces.end() ? **flat : fitPlane(points, {});
    for (const Surface* surface : course.surfaces)
        if (const auto section = sectionOf(*surface, cut)) conics.push_back(*section);
    // OCCT projects a conic that is all but a circle in its plane with the wrong axis first, and finds it off its face.
    for (Conic& conic : conics) {
        if (flat == course.surfaces.end() || conic.major - conic.minor > course.precision / 2 ||
            conic.major * norm(across(conic.normal, cut.axis)) > course.precision / 2)
            continue;
        conic = circle(conic.centre, cut.axis, (conic.major + conic.minor) / 2);
    }
    std::stable_partition(conics.begin(), conics.end(), [](const Conic& conic) { return conic.major == conic.minor; });
    return conics;
}

}  // namespace

std::optional<Arc> conicAlong(const Course& course) {
    std::optional<Arc> best;
    auto consider = [&](std::optional<Arc> arc) {
        if (!arc) return false;
        constexpr int samples = 12;
        for (int i = 0; i <= samples; ++i)
            arc->gap = std::max(arc->gap,
                                gapAt(course.surfaces, arc->at(std::lerp(arc->first, arc->last, double(i) / samples))));
        if (!best || arc->gap < best->gap / 2) best = arc;
        return best->gap <= course.precision;
    };
    if (consider(lineAlong(course))) return best;
    for (const Conic& conic : conicsOn(course))
        if (consider(arcOf(conic, course))) break;
    return best;
}

}  // namespace brepair

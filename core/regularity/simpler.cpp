#include <algorithm>

#include "core/geometry/surface_fit.h"
#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

/// Whether the points lie on `simpler` within the noise, and its normals agree with the surface's there.
bool passesFor(const Surface& simpler, const Surface& surface, const Observation& observed, double gate) {
    // Half the gate, since an error that a fit has already spread over the patch shows only in part.
    const double limit = gate / 2;
    return std::ranges::all_of(observed.points, [&](const Vec3& point) {
        const Vec3 on = nearestOn(surface, point);
        const Foot foot = footOn(simpler, on);
        return std::abs(foot.height) <= limit * observed.noise &&
               angleBetween(foot.normal, footOn(surface, point).normal) <= limit * observed.turn;
    });
}

}  // namespace

std::optional<Surface> simplerSurface(const Surface& surface, const Observation& observed, double gate) {
    if (surface.kind == SurfaceKind::Plane || surface.kind == SurfaceKind::Spline ||
        int(observed.points.size()) <= freedomsOf(surface.kind))
        return {};
    const Vec3 middle = centroidOf(observed.points);
    std::vector<std::optional<Surface>> rivals{fitPlane(observed.points, footOn(surface, middle).normal)};
    if (surface.kind == SurfaceKind::Cone || surface.kind == SurfaceKind::Torus)
        rivals.push_back(fitAbout(axisOf(surface), SurfaceKind::Cylinder, observed.points));
    if (surface.kind == SurfaceKind::Torus) {
        rivals.push_back(fitCylinderAlong(unit(cross(surface.axis, middle - surface.origin)), observed.points));
        if (std::abs(surface.majorRadius) <= gate * observed.noise)
            rivals.push_back(fitAbout(axisOf(surface), SurfaceKind::Sphere, observed.points));
    }
    for (auto& rival : rivals) {
        if (!rival) continue;
        const Vec3& point = observed.points.front();
        if (rival->kind != SurfaceKind::Plane && dot(footOn(*rival, point).normal, footOn(surface, point).normal) < 0)
            rival->hollow = !rival->hollow;
        if (passesFor(*rival, surface, observed, gate)) return rival;
    }
    return {};
}

}  // namespace brepair::regular

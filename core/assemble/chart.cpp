#include "core/assemble/chart.h"

#include <Geom_Circle.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <Geom_TrimmedCurve.hxx>

#include <algorithm>

#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

/// STEP's cones widen along their axis.
Surface widening(Surface surface) {
    if (surface.halfAngle >= 0) return surface;
    surface.halfAngle = -surface.halfAngle;
    surface.axis.Reverse();
    return surface;
}

double nearestTurn(double angle, double near) { return near + std::remainder(angle - near, 2 * pi); }

}  // namespace

std::vector<Pole> polesOf(const Surface& surface) {
    if (surface.kind == SurfaceKind::Cone)
        return {{-surface.radius / std::abs(std::sin(surface.halfAngle)), surface.apex()}};
    const bool crossesAxis = surface.kind == SurfaceKind::Sphere ||
                             (surface.kind == SurfaceKind::Torus && surface.majorRadius <= surface.radius);
    if (!crossesAxis) return {};
    const double v = std::acos(std::clamp(-surface.majorRadius / surface.radius, -1.0, 1.0));
    const Vec3 reach = surface.axis * (surface.radius * std::sin(v));
    return {{-v, surface.origin - reach}, {v, surface.origin + reach}};
}

Chart::Chart(const Surface& surface, const Vec3& start, double lowestV)
    : surface_(widening(surface)),
      x_(unit(across(start, surface.axis))),
      y_(cross(surface_.axis, x_)),
      lowestV_(lowestV),
      poles_(polesOf(surface_)) {}

bool Chart::isPeriodic(int coordinate) const {
    if (coordinate == 1) return surface_.kind == SurfaceKind::Torus && poles_.empty();
    return surface_.kind != SurfaceKind::Plane && surface_.kind != SurfaceKind::Spline;
}

gp_XY Chart::locate(const Vec3& point, const std::optional<gp_XY>& near) const {
    if (surface_.spline) return surface_.spline->locate(point);
    const Vec3 offset = point - surface_.origin;
    const double x = dot(offset, x_);
    const double y = dot(offset, y_);
    if (surface_.kind == SurfaceKind::Plane) return {x, y};
    const double z = dot(offset, surface_.axis);
    const double rho = std::hypot(x, y);
    const double u = nearestTurn(std::atan2(y, x), near ? near->X() : pi);
    if (surface_.kind <= SurfaceKind::Cone)
        return {u, (rho - surface_.radius) * std::sin(surface_.halfAngle) + z * std::cos(surface_.halfAngle)};
    const double v = std::atan2(z, rho - surface_.majorRadius);
    return {u, isPeriodic(1) ? nearestTurn(v, near ? near->Y() : lowestV_ + pi) : v};
}

std::vector<gp_XY> Chart::trace(const Arc& arc, const std::vector<double>& parameters) const {
    std::vector<gp_XY> path;
    const double inset = 0.02 * (arc.last - arc.first) / double(parameters.size());
    for (const double t : parameters) {
        const Vec3 point = arc.at(t);
        const std::optional<gp_XY> before = path.empty() ? std::nullopt : std::optional(path.back());
        gp_XY uv = locate(point, before);
        for (const Pole& pole : poles_) {
            if (t != arc.first && t != arc.last) break;
            const double step = t == arc.first ? inset : -inset;
            const Vec3 inside = arc.at(t + step);
            if (distance(point, pole.point) > 0.5 * distance(point, inside)) continue;
            const gp_XY near = locate(inside, before);
            if (poles_.size() == 2 && near.Y() * pole.v < 0) continue;  // The two poles of a horn torus coincide.
            uv = {2 * near.X() - locate(arc.at(t + 2 * step), near).X(), pole.v};
            if (arc.isStraight()) uv.SetX(locate(arc.at((arc.first + arc.last) / 2), near).X());
        }
        path.push_back(uv);
    }
    for (int c = 0; c < 2; ++c) {
        if (!isPeriodic(c)) continue;
        const auto [low, high] = std::ranges::minmax(path, {}, [c](const gp_XY& uv) { return coordinate(uv, c); });
        const double middle = (coordinate(low, c) + coordinate(high, c)) / 2;
        const double shift = nearestTurn(middle, lowest(c) + pi) - middle;
        for (gp_XY& uv : path) uv.ChangeCoord(c + 1) += shift;
    }
    return path;
}

Vec3 Chart::at(const gp_XY& uv) const {
    const Surface& s = surface_;
    if (s.spline) return s.spline->at(uv);
    const double v = uv.Y();
    if (s.kind == SurfaceKind::Plane) return s.origin + x_ * uv.X() + y_ * v;
    if (s.kind <= SurfaceKind::Cone)
        return s.origin + outward(uv.X()) * (s.radius + v * std::sin(s.halfAngle)) +
               s.axis * (v * std::cos(s.halfAngle));
    return s.origin + outward(uv.X()) * (s.majorRadius + s.radius * std::cos(v)) + s.axis * (s.radius * std::sin(v));
}

Handle(Geom_Surface) Chart::toGeom() const {
    const Surface& s = surface_;
    const gp_Ax3 frame(s.origin, s.axis, x_);
    switch (s.kind) {
        case SurfaceKind::Cylinder: return new Geom_CylindricalSurface(frame, s.radius);
        case SurfaceKind::Cone: return new Geom_ConicalSurface(frame, s.halfAngle, s.radius);
        case SurfaceKind::Sphere: return new Geom_SphericalSurface(frame, s.radius);
        case SurfaceKind::Torus: break;
        case SurfaceKind::Spline: return s.spline->geometry();
        default: return new Geom_Plane(frame);
    }
    if (s.majorRadius > 0) return new Geom_ToroidalSurface(frame, s.majorRadius, s.radius);
    const Handle(Geom_Circle) tube =
        new Geom_Circle(gp_Ax2(s.origin + x_ * s.majorRadius, y_.Reversed(), x_), s.radius);
    return new Geom_SurfaceOfRevolution(new Geom_TrimmedCurve(tube, poles_[0].v, poles_[1].v, true, false),
                                        frame.Axis());
}

}  // namespace brepair

#pragma once

#include <Geom_Surface.hxx>
#include <gp_Pnt.hxx>
#include <gp_XY.hxx>

#include <algorithm>

#include "core/geometry/box.h"

namespace brepair {

/// A point of a surface, and its derivatives.
struct SurfacePoint {
    Vec3 point, du, dv;
};

/// A rectangle of parameters.
struct Domain {
    gp_XY low, high;

    gp_XY at(double u, double v) const { return {std::lerp(low.X(), high.X(), u), std::lerp(low.Y(), high.Y(), v)}; }
};

/// Where a surface is defined; unbounded along a coordinate in which it is periodic.
Domain domainOf(const Geom_Surface& surface);

SurfacePoint evaluate(const Geom_Surface& surface, const gp_XY& uv);
inline Vec3 pointAt(const Geom_Surface& surface, const gp_XY& uv) { return surface.Value(uv.X(), uv.Y()).XYZ(); }

/// The natural unit normal; zero at a pole.
Vec3 normalAt(const SurfacePoint& at);
inline Vec3 normalAt(const Geom_Surface& surface, const gp_XY& uv) { return normalAt(evaluate(surface, uv)); }

/// Point inversion by damped Gauss-Newton steps: the parameters of the nearest point within `domain`, searching only
/// downhill from `start`. Angles do not jump by a turn.
/// \param at gives the `SurfacePoint` for parameters.
template <class At>
gp_XY invert(const At& at, const Domain& domain, const Vec3& point, gp_XY start) {
    constexpr int steps = 20;
    constexpr double settled = 1e-9;  // mm
    const auto& [low, high] = domain;
    gp_XY best = start;
    double least = Box::huge;
    for (int step = 0; step < steps; ++step) {
        const auto [place, du, dv] = at(start);
        const Vec3 miss = point - place;
        if (norm(miss) > least * (1 + 1e-6)) {
            start = (start + best) / 2;
            continue;
        }
        best = start;
        least = norm(miss);
        if (least < settled) break;
        // Beside a pole one coordinate hardly moves the point, and must not swing about to gain nothing.
        const double damping = 1e-10 * (dot(du, du) + dot(dv, dv)) + 1e-30;
        const double uu = dot(du, du) + damping;
        const double vv = dot(dv, dv) + damping;
        const double uv = dot(du, dv);
        const double u =
            std::clamp(best.X() + (vv * dot(du, miss) - uv * dot(dv, miss)) / (uu * vv - uv * uv), low.X(), high.X());
        // Each is solved again with the other fixed, which matters only where one has met the edge of the domain.
        start.SetY(std::clamp(best.Y() + (dot(dv, miss) - uv * (u - best.X())) / vv, low.Y(), high.Y()));
        start.SetX(std::clamp(best.X() + (dot(du, miss) - uv * (start.Y() - best.Y())) / uu, low.X(), high.X()));
        if (norm(du * (start.X() - best.X()) + dv * (start.Y() - best.Y())) < settled + 1e-3 * least) return start;
    }
    return best;
}

/// Likewise on the whole of any surface.
gp_XY locateOn(const Geom_Surface& surface, const Vec3& point, const gp_XY& start);

}  // namespace brepair

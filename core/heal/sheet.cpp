#include "core/heal/sheet.h"

#include <Geom_ElementarySurface.hxx>
#include <Geom_Plane.hxx>
#include <Precision.hxx>

#include <algorithm>

namespace brepair::healing {

bool Sheet::isAnalytic() const { return surface->IsKind(STANDARD_TYPE(Geom_ElementarySurface)); }

bool Sheet::isPlane() const { return surface->IsKind(STANDARD_TYPE(Geom_Plane)); }

std::vector<int> Sheet::rims() const {
    std::vector<int> all;
    for (const auto& loop : loops) all.insert(all.end(), loop.begin(), loop.end());
    return all;
}

Vec3 Sheet::normalAt(const gp_XY& uv) const {
    gp_Pnt point;
    gp_Vec du;
    gp_Vec dv;
    surface->D1(uv.X(), uv.Y(), point, du, dv);
    const Vec3 normal = cross(du.XYZ(), dv.XYZ());
    return norm(normal) > 1e-9 * (du.SquareMagnitude() + dv.SquareMagnitude()) ? unit(normal) : Vec3();
}

gp_XY Sheet::locate(const Vec3& point, gp_XY start) const {
    constexpr int steps = 20;
    constexpr double settled = 1e-9;  // mm
    const auto [low, high] = domainOf(*surface);
    gp_XY best = start;
    double least = Box::huge;
    for (int step = 0; step < steps; ++step) {
        gp_Pnt place;
        gp_Vec du;
        gp_Vec dv;
        surface->D1(start.X(), start.Y(), place, du, dv);
        const gp_Vec miss(place, point);
        if (miss.Magnitude() > least * (1 + 1e-6)) {
            start = (start + best) / 2;
            continue;
        }
        best = start;
        least = miss.Magnitude();
        if (least < settled) break;
        // Beside a pole one coordinate hardly moves the point, and must not swing about to gain nothing.
        const double damping = 1e-10 * (du.SquareMagnitude() + dv.SquareMagnitude()) + 1e-30;
        const double uu = du.SquareMagnitude() + damping;
        const double vv = dv.SquareMagnitude() + damping;
        const double uv = du.Dot(dv);
        const double u =
            std::clamp(best.X() + (vv * du.Dot(miss) - uv * dv.Dot(miss)) / (uu * vv - uv * uv), low.X(), high.X());
        start.SetY(std::clamp(best.Y() + (dv.Dot(miss) - uv * (u - best.X())) / vv, low.Y(), high.Y()));
        start.SetX(std::clamp(best.X() + (du.Dot(miss) - uv * (start.Y() - best.Y())) / uu, low.X(), high.X()));
        if ((du * (start.X() - best.X()) + dv * (start.Y() - best.Y())).Magnitude() < settled + 1e-3 * least)
            return start;
    }
    return best;
}

Bearing Sheet::bearingAt(const Rim& rim, double t) const {
    gp_Pnt point;
    gp_Vec velocity;
    rim.curve->D1(t, point, velocity);
    const Vec3 tangent = unit(velocity.XYZ());
    const Vec3 normal = normalAt(rim.pcurve.IsNull() ? locate(point.XYZ(), rim.near(t).uv) : rim.onPcurve(t));
    return {point.XYZ(), tangent, normal, cross(normal, tangent) * (rim.forward ? 1 : -1)};
}

Domain domainOf(const Geom_Surface& surface) {
    std::array<double, 4> bounds{};
    surface.Bounds(bounds[0], bounds[1], bounds[2], bounds[3]);
    for (int k = 0; k < 4; ++k)
        if (k < 2 ? surface.IsUPeriodic() : surface.IsVPeriodic())
            bounds[k] = (k % 2 == 0 ? -1 : 1) * Precision::Infinite();
    return {{bounds[0], bounds[2]}, {bounds[1], bounds[3]}};
}

}  // namespace brepair::healing

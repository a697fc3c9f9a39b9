#include "core/heal/sheet.h"

#include <Geom_ElementarySurface.hxx>
#include <Geom_Plane.hxx>
#include <Precision.hxx>

#include "core/geometry/spline_surface.h"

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

gp_XY Sheet::locate(const Vec3& point, const gp_XY& start) const {
    const auto [low, high] = domainOf(*surface);
    return SplineSurface(surface, low, high, {start}).descend(point, start);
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

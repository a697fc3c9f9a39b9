#include "core/geometry/surface_search.h"

#include <Precision.hxx>
#include <gp_Vec.hxx>

namespace brepair {

Domain domainOf(const Geom_Surface& surface) {
    std::array<double, 4> bounds{};
    surface.Bounds(bounds[0], bounds[1], bounds[2], bounds[3]);
    for (int k = 0; k < 4; ++k)
        if (k < 2 ? surface.IsUPeriodic() : surface.IsVPeriodic())
            bounds[k] = (k % 2 == 0 ? -1 : 1) * Precision::Infinite();
    return {{bounds[0], bounds[2]}, {bounds[1], bounds[3]}};
}

SurfacePoint evaluate(const Geom_Surface& surface, const gp_XY& uv) {
    gp_Pnt place;
    gp_Vec du;
    gp_Vec dv;
    surface.D1(uv.X(), uv.Y(), place, du, dv);
    return {place.XYZ(), du.XYZ(), dv.XYZ()};
}

Vec3 normalAt(const SurfacePoint& at) {
    const Vec3 normal = cross(at.du, at.dv);
    return norm(normal) > 1e-9 * (dot(at.du, at.du) + dot(at.dv, at.dv)) ? unit(normal) : Vec3();
}

gp_XY locateOn(const Geom_Surface& surface, const Vec3& point, const gp_XY& start) {
    return invert([&](const gp_XY& uv) { return evaluate(surface, uv); }, domainOf(surface), point, start);
}

}  // namespace brepair

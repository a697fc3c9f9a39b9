#include "core/heal/sheet.h"

#include <Geom_ElementarySurface.hxx>
#include <Geom_Plane.hxx>

namespace brepair::healing {

bool Sheet::isAnalytic() const { return surface->IsKind(STANDARD_TYPE(Geom_ElementarySurface)); }

bool Sheet::isPlane() const { return surface->IsKind(STANDARD_TYPE(Geom_Plane)); }

std::vector<int> Sheet::rims() const {
    std::vector<int> all;
    for (const auto& loop : loops) all.insert(all.end(), loop.begin(), loop.end());
    return all;
}

Bearing Sheet::bearingAt(const Rim& rim, double t) const {
    gp_Pnt point;
    gp_Vec velocity;
    rim.curve->D1(t, point, velocity);
    const Vec3 tangent = unit(velocity.XYZ());
    const Vec3 normal = normalAt(*surface, rim.on(*surface, t));
    return {point.XYZ(), tangent, normal, cross(normal, tangent) * (rim.forward ? 1 : -1)};
}

}  // namespace brepair::healing

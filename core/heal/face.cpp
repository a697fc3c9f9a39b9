#include "core/heal/face.h"

#include <Geom_ElementarySurface.hxx>
#include <Geom_Plane.hxx>

namespace brepair::healing {

bool Face::isAnalytic() const { return surface->IsKind(STANDARD_TYPE(Geom_ElementarySurface)); }

bool Face::isPlane() const { return surface->IsKind(STANDARD_TYPE(Geom_Plane)); }

std::vector<int> Face::coedges() const {
    std::vector<int> all;
    for (const auto& loop : loops) all.insert(all.end(), loop.begin(), loop.end());
    return all;
}

Bearing Face::bearingAt(const Coedge& coedge, double t) const {
    gp_Pnt point;
    gp_Vec velocity;
    coedge.curve->D1(t, point, velocity);
    const Vec3 tangent = unit(velocity.XYZ());
    const Vec3 normal = normalAt(*surface, coedge.on(*surface, t));
    return {point.XYZ(), tangent, normal, cross(normal, tangent) * (coedge.forward ? 1 : -1)};
}

}  // namespace brepair::healing

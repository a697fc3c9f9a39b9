#include "core/mesh/locator.h"

#include "core/geometry/triangle.h"

namespace brepair {

Locator::Locator(const Mesh& mesh) : mesh_(mesh), tree_(boxesOf(mesh)) {}

double Locator::squaredDistanceTo(int triangle, const Vec3& point) const {
    return squaredDistance(point, nearestOnTriangle(point, mesh_.corner(triangle, 0), mesh_.corner(triangle, 1),
                                                    mesh_.corner(triangle, 2)));
}

Locator::Hit Locator::nearest(const Vec3& point) const {
    const auto found = tree_.nearest(point, [&](int t) { return squaredDistanceTo(t, point); });
    return {found.index, std::sqrt(found.squaredDistance)};
}

Locator::Hit Locator::nearest(const Vec3& point, double enough, int likely) const {
    Hit hit{likely, std::sqrt(squaredDistanceTo(likely, point))};
    if (hit.distance < enough) return hit;
    // No box is nearer than 0, so that answer ends the search.
    auto measure = [&](int t) {
        const double squared = squaredDistanceTo(t, point);
        return squared < enough * enough ? 0 : squared;
    };
    const int found = tree_.nearest(point, measure).index;
    return found < 0 ? hit : Hit{found, std::sqrt(squaredDistanceTo(found, point))};
}

}  // namespace brepair

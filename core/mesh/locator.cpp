#include "core/mesh/locator.h"

#include "core/geometry/triangle.h"

namespace brepair {

Locator::Locator(const Mesh& mesh) : mesh_(mesh) {
    std::vector<Box> boxes(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) boxes[t] = boxOf(mesh, t);
    tree_ = BoxTree(boxes);
}

Locator::Hit Locator::nearest(const Vec3& point) const {
    const auto found = tree_.nearest(point, [&](int t) {
        return squaredDistance(point,
                               nearestOnTriangle(point, mesh_.corner(t, 0), mesh_.corner(t, 1), mesh_.corner(t, 2)));
    });
    return {found.index, std::sqrt(found.squaredDistance)};
}

}  // namespace brepair

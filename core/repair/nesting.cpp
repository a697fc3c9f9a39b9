#include "core/repair/nesting.h"

#include <algorithm>
#include <utility>

#include "core/geometry/box_tree.h"

namespace brepair::repairing {
namespace {

/// Whether a ray from `p` along x passes through triangle t. Two triangles compute their shared edge from the same end,
/// so a ray through an edge meets exactly one of them.
bool rayMeets(const Mesh& mesh, int t, const Vec3& p) {
    bool inside = false;
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
        Vec3 low = mesh.points[mesh.from(h)] - p;
        Vec3 high = mesh.points[mesh.to(h)] - p;
        if (low.Z() > high.Z()) std::swap(low, high);
        if (low.Z() <= 0 && high.Z() > 0 && low.Y() * high.Z() > high.Y() * low.Z()) inside = !inside;
    }
    const Vec3 normal = mesh.areaVector(t);
    return inside && dot(mesh.corner(t, 0) - p, normal) * normal.X() > 0;
}

/// Tells inside from outside for a closed mesh. It builds a tree only once it has been asked often enough to gain by
/// it.
class RayCaster {
public:
    explicit RayCaster(const Mesh& mesh) : mesh_(mesh) {}

    bool holds(const Vec3& point) {
        constexpr int raysPerTree = 32;
        if (++rays_ == raysPerTree) {
            std::vector<Box> boxes(mesh_.triangles.size());
            for (int t = 0; t < mesh_.triangleCount(); ++t) boxes[t] = boxOf(mesh_, t);
            tree_ = BoxTree(boxes);
        }
        bool inside = false;
        auto count = [&](int t) { inside = inside != rayMeets(mesh_, t, point); };
        if (rays_ >= raysPerTree) {
            tree_.forEachOverlap({point, {Box::huge, point.Y(), point.Z()}}, count);
        } else {
            for (int t = 0; t < mesh_.triangleCount(); ++t) count(t);
        }
        return inside;
    }

private:
    const Mesh& mesh_;
    BoxTree tree_;
    int rays_ = 0;
};

/// Points just outside a body, at its six extremes and spread over it. Only a body that lies all round it holds them
/// all.
std::vector<Vec3> probesAround(const Mesh& mesh, double clearance) {
    constexpr int spread = 10;
    std::vector<int> triangles(6);
    for (int t = 0; t < mesh.triangleCount(); ++t) {
        const Vec3 centre = mesh.centroid(t);
        for (int k = 0; k < 6; ++k)
            if (coordinate(centre - mesh.centroid(triangles[k]), k / 2) * (k % 2 == 0 ? 1 : -1) > 0) triangles[k] = t;
    }
    for (int t = 0; t < mesh.triangleCount(); t += 1 + mesh.triangleCount() / spread) triangles.push_back(t);
    std::vector<Vec3> probes;
    probes.reserve(triangles.size());
    for (const int t : triangles) probes.push_back(mesh.centroid(t) + unit(mesh.areaVector(t)) * clearance);
    return probes;
}

}  // namespace

std::vector<stitching::Nesting> nestingOf(const std::vector<const Body*>& bodies, const Precision& precision) {
    std::vector<stitching::Extent> extents;
    std::vector<RayCaster> casters;
    for (const Body* body : bodies) {
        extents.push_back(body->closed ? stitching::Extent{body->box, body->box} : stitching::Extent());
        casters.emplace_back(body->surface.mesh);
    }
    int probed = -1;
    std::vector<Vec3> probes;
    return stitching::nest(extents, [&](int outer, int inner) {
        if (std::exchange(probed, inner) != inner)
            probes = probesAround(bodies[inner]->surface.mesh, precision.leastTolerance());
        return std::ranges::all_of(probes, [&](const Vec3& p) { return casters[outer].holds(p); });
    });
}

}  // namespace brepair::repairing

#pragma once

#include <functional>

#include "core/decisions/decision.h"
#include "core/geometry/box_tree.h"
#include "core/mesh/mesh.h"

namespace brepair {

/// A line of sight. It runs both ways from its origin, as in a parallel projection, so a depth may be negative.
struct Ray {
    Vec3 origin;
    Vec3 direction;  ///< Of length 1, away from the eye.

    Vec3 at(double depth) const { return origin + direction * depth; }
    double depthOf(const Vec3& point) const { return dot(point - origin, direction); }
    double distanceTo(const Vec3& point) const { return norm(across(point - origin, direction)); }
};

bool pierces(const Ray& ray, const Box& box);

/// The point of `segment` that is nearest to `ray`.
Vec3 nearestTo(const Ray& ray, const Segment& segment);

/// Where a ray passes through the opening within a rim.
struct Passage {
    double depth = 0;
    double doubt = 0;  ///< How far the depth may be off because the rim is not flat, in mm.
};

/// \param rim closed loops whose segments run one way round.
/// \returns nothing if the ray passes outside, or the rim is too warped to have an opening.
std::optional<Passage> passageThrough(const Ray& ray, const std::vector<Segment>& rim);

/// Finds what a ray meets. It indexes runs of consecutive triangles, which costs little enough to be done again after
/// every click. The mesh must outlive it and stay unchanged.
class RayCaster {
public:
    explicit RayCaster(const Mesh& mesh);

    struct Hit {
        int triangle = -1;
        double depth = 0;
    };

    /// The first triangle, from either side, for which `counts(triangle, point)` holds.
    std::optional<Hit> cast(const Ray& ray, const std::function<bool(int, const Vec3&)>& counts) const;

    /// The mean unit normal of the triangles within `radius` of `point`; zero if there is none.
    Vec3 normalNear(const Vec3& point, double radius) const;

private:
    const Mesh& mesh_;
    BoxTree runs_;
};

}  // namespace brepair

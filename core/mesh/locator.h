#pragma once

#include "core/geometry/box_tree.h"
#include "core/mesh/mesh.h"

namespace brepair {

/// Finds the nearest point of a mesh. The mesh must outlive it and stay unchanged.
class Locator {
public:
    explicit Locator(const Mesh& mesh);

    struct Hit {
        int triangle = -1;  ///< -1 if the mesh has no triangle.
        double distance = 0;
    };
    Hit nearest(const Vec3& point) const;

    /// Stops at any triangle that is nearer than `enough`, and tries the triangle `likely` first.
    Hit nearest(const Vec3& point, double enough, int likely) const;

private:
    double squaredDistanceTo(int triangle, const Vec3& point) const;

    const Mesh& mesh_;
    BoxTree tree_;
};

}  // namespace brepair

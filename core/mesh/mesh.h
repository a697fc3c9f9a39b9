#pragma once

#include <array>
#include <vector>

#include "core/geometry/box.h"

namespace brepair {

/// Indexed triangles, anticlockwise seen from outside. Half-edge `3 * t + k` runs from corner k of triangle t to its
/// next corner.
struct Mesh {
    std::vector<Vec3> points;
    std::vector<std::array<int, 3>> triangles;

    int pointCount() const { return int(points.size()); }
    int triangleCount() const { return int(triangles.size()); }
    const Vec3& corner(int t, int k) const { return points[triangles[t][k]]; }
    Vec3 centroid(int t) const { return (corner(t, 0) + corner(t, 1) + corner(t, 2)) / 3; }

    /// The triangle's normal, as long as its area.
    Vec3 areaVector(int t) const { return cross(corner(t, 1) - corner(t, 0), corner(t, 2) - corner(t, 0)) / 2; }

    int from(int halfEdge) const { return triangles[halfEdge / 3][halfEdge % 3]; }
    int to(int halfEdge) const { return triangles[halfEdge / 3][(halfEdge + 1) % 3]; }
};

inline int nextHalfEdge(int halfEdge) { return halfEdge % 3 == 2 ? halfEdge - 2 : halfEdge + 1; }
inline int previousHalfEdge(int halfEdge) { return halfEdge % 3 == 0 ? halfEdge + 2 : halfEdge - 1; }

Box boxOf(const Mesh& mesh);
Box boxOf(const Mesh& mesh, int triangle);

}  // namespace brepair

#pragma once

#include <array>
#include <span>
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
    std::array<Vec3, 3> corners(int t) const { return {corner(t, 0), corner(t, 1), corner(t, 2)}; }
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
/// That of each triangle.
std::vector<Box> boxesOf(const Mesh& mesh);

/// The least height of a triangle, in mm.
double heightOf(const Vec3& a, const Vec3& b, const Vec3& c);
inline double heightOf(const Mesh& mesh, int t) {
    return heightOf(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2));
}

/// Adds `other` after what is there. Nothing is welded.
void append(Mesh& mesh, const Mesh& other);
/// Some triangles, in that order, with the points that they use.
Mesh subMeshOf(const Mesh& mesh, std::span<const int> triangles);

}  // namespace brepair

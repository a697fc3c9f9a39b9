#pragma once

#include <Message_ProgressRange.hxx>
#include <TopoDS_Shape.hxx>
#include <gp_XY.hxx>

#include "core/decisions/decision.h"
#include "core/geometry/memo.h"
#include "core/mesh/mesh.h"

namespace brepair {

/// A shape as triangles that know the element that they belong to: a mesh's own triangle, or a B-rep's face.
struct Tessellation {
    Mesh mesh;
    /// For each face, its first triangle, and after the last the number of triangles. Empty for a mesh, as is the rest.
    std::vector<int> firstTriangles;
    std::vector<int> faces;         ///< For each triangle.
    std::vector<Vec3> normals;      ///< Of the surface at each point; zero at a pole or an apex.
    std::vector<gp_XY> parameters;  ///< Of each point on its surface.
    std::vector<Segment> edges;
    double chordHeight = 0;  ///< How far the triangles may be from the faces, in mm.
    int failedFaces = 0;     ///< Those that gave no triangle.

    bool hasFaces() const { return !firstTriangles.empty(); }
    int elementCount() const { return hasFaces() ? int(firstTriangles.size()) - 1 : mesh.triangleCount(); }
    int elementOf(int triangle) const { return hasFaces() ? faces[triangle] : triangle; }
    std::vector<int> trianglesOf(const std::vector<int>& elements) const;
};

/// Tessellates a B-rep finely enough to look at, or takes a mesh as it is. `shape` is not changed.
/// \throws Cancelled if `progress` asks for it.
Tessellation tessellationOf(const TopoDS_Shape& shape, const Message_ProgressRange& progress = {});

/// Likewise face by face, for a solid that the builder made, and only those faces that `memo` does not have. Two faces
/// may divide the edge between them differently, by less than shows.
/// \param size the diagonal of the part, in mm.
Tessellation tessellationOf(const TopoDS_Shape& shape, double size, Memo& memo,
                            const Message_ProgressRange& progress = {});

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>
#include <TopoDS_Shape.hxx>

#include "core/audit/defect.h"
#include "core/mesh/mesh.h"

namespace brepair {

/// How far apart a B-rep and a mesh lie, in mm.
struct Deviation {
    double fromMesh = 0;   ///< The furthest that a point of the mesh is from the faces: what was lost.
    double fromShape = 0;  ///< The furthest that a point of the faces is from the mesh: what was added.
    /// One for each face at which either passes the tolerance, at its worst point.
    std::vector<Defect> defects;

    double largest() const { return std::max(fromMesh, fromShape); }
};

/// Measures from the mesh's vertices and the middles of its edges and triangles to the exact surfaces, and from points
/// spread over every face and edge to the mesh. Beside a curved edge a figure may be off by a sixteenth of `tolerance`.
/// \throws InputError if `shape` has no face or `mesh` no triangle.
/// \throws Cancelled if `progress` asks for it.
Deviation measureDeviation(const TopoDS_Shape& shape, const Mesh& mesh, double tolerance,
                           const Message_ProgressRange& progress = {});

/// Likewise between two B-reps, from points spread over the faces and edges of each; `fromMesh` is that from `source`.
/// \param buried whether `shape` is a union, so that what lies inside it is not lost.
/// \throws InputError if either has no face.
Deviation measureDeviation(const TopoDS_Shape& shape, const TopoDS_Shape& source, double tolerance,
                           const Message_ProgressRange& progress = {}, bool buried = false);

/// How far each point is from the triangles or the trimmed faces of `shape`, in mm.
/// \pre `shape` has a triangle or a face.
std::vector<double> distancesTo(const TopoDS_Shape& shape, const std::vector<Vec3>& points);

}  // namespace brepair

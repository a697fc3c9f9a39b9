#pragma once

#include <TopoDS_Shape.hxx>

#include <optional>
#include <vector>

#include "core/geometry/surface.h"
#include "core/inspect/tessellation.h"

/// Questions about the faces of a shape, which are numbered from 0 in the order of `TopExp::MapShapes`.
namespace brepair::viewer {

/// Nothing for a free-form face, or a mesh.
std::optional<Surface> analyticSurfaceOf(const TopoDS_Shape& shape, int face);

/// For each face; none for a mesh.
std::vector<SurfaceKind> surfaceKindsOf(const TopoDS_Shape& shape);

bool shareAnEdge(const TopoDS_Shape& shape, int a, int b);

/// The faces of the smallest pocket, engraving or stud that holds a face and stands on one other; none if there is
/// none.
std::vector<int> reliefAround(const TopoDS_Shape& shape, int face);

/// A point of some faces or triangles that is clear of their edges.
Vec3 pointOn(const Tessellation& shape, const std::vector<int>& elements);

/// Between normals or axes, or an axis and a plane; from 0 to a right angle. Nothing for a sphere.
std::optional<double> angleOf(const Surface& a, const Surface& b);

/// From the plane, the axis or the centre of one to that of the other, near `point`. Nothing unless they are about
/// parallel.
std::optional<double> separationOf(const Surface& a, const Surface& b, const Vec3& point);

}  // namespace brepair::viewer

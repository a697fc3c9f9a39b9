#pragma once

#include <TopoDS_Shape.hxx>

#include "core/mesh/mesh.h"

namespace brepair {

/// The mesh as OCCT carries one: a face with a triangulation and no surface. Indices are kept.
TopoDS_Shape shapeOf(const Mesh& mesh);

/// The triangulations of all the faces of `shape`, placed and oriented as the faces are. Nothing is welded.
Mesh meshOf(const TopoDS_Shape& shape);

/// Whether `shape` has faces and none of them has a surface.
bool isMesh(const TopoDS_Shape& shape);

}  // namespace brepair

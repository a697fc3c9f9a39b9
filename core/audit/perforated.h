#pragma once

#include <TopoDS_Shape.hxx>

namespace brepair {

/// Of all the wires of a face; a seam counts twice.
int edgeCountOf(const TopoDS_Shape& face);

/// Whether `shape` has a face with many holes, and BRepCheck passes it when it is shown those one by one. BRepCheck
/// compares each wire of a face with every other, though only those whose boxes overlap can conflict. So if this is
/// true the shape is valid; if not, ask `BRepCheck_Analyzer`.
bool passesHoleByHole(const TopoDS_Shape& shape);

}  // namespace brepair

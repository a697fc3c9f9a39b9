#pragma once

#include <TopoDS_Shape.hxx>

#include <vector>

// What a file would say about a model, worked out from a bare shape.
namespace brepair {

/// The mesh that `shape` spells if it is nothing but flat triangles outside any solid, which is how `StlAPI_Reader`
/// gives an STL file; otherwise `shape` itself.
TopoDS_Shape withFacetsAsMesh(const TopoDS_Shape& shape);

/// Whether `shape` has one face and no solid. Exporters make a product of each loose face, which is then no part.
bool isLoneFace(const TopoDS_Shape& shape);

/// The parts of an assembly, each once and without its location; none if `shape` is one part. An assembly is a compound
/// without lone faces that places a solid or a compound, or holds another assembly.
std::vector<TopoDS_Shape> partsOf(const TopoDS_Shape& shape);

}  // namespace brepair

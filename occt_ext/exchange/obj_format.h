#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Whether `bytes` begins with statements of OBJ that lead up to a vertex.
bool isObj(std::string_view bytes);

/// Reads the vertices, polygons and objects of a Wavefront OBJ file. Other geometry gives a warning.
Model readObj(const Source& source);

void writeObj(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

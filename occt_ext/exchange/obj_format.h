#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Reads the vertices and the polygons of a Wavefront OBJ file, and passes over the rest.
Model readObj(const Source& source);

void writeObj(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

bool isPly(std::string_view bytes);

/// Reads the vertices and the faces of a text or binary PLY file, and passes over the rest.
Model readPly(const Source& source);

/// Writes binary PLY in double precision.
void writePly(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Reads the outer surface of a data set in VTK's legacy format, or of XML polygon data or an unstructured grid.
Model readVtk(const Source& source);

/// Writes XML polygon data with the region, surface type, curvatures and deviation of each triangle.
void writeVtp(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

bool isOff(std::string_view bytes);

/// Reads text OFF. Colours, normals and texture coordinates are passed over.
Model readOff(const Source& source);

void writeOff(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

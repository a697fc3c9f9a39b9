#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Writes binary STL.
void writeStl(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Whether `bytes` is in OCCT's own text format for shapes.
bool isBrep(std::string_view bytes);

Model readBrep(const Source& source);

/// Writes the first version of the format, which every release of OCCT reads, without triangulations.
void writeBrep(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

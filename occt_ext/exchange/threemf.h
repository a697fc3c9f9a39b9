#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Reads all that a 3MF package builds, placed and in mm, from whichever of its parts the objects lie in. Supports and
/// a slicer's modifiers are left out with a warning; its negative volumes are marked.
Model read3mf(const Source& source);

/// Writes a package in mm with all digits, and one named object for each part.
void write3mf(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

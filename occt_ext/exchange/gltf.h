#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Reads the scene of a glTF 2 file, text or binary, turned so that its Y is brepair's Z. Its lengths are metres
/// unless the user names another unit.
Model readGltf(const Source& source);

/// Writes binary glTF with a node for each part. The coordinates are in mm, and a node above them makes them metres.
void writeGlb(const TopoDS_Shape& shape, std::ostream& out, const WriteOptions& options);

}  // namespace brepair

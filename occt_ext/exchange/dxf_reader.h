#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

bool isDxf(std::string_view bytes);

/// Reads the 3DFACEs, polyface and polygon meshes and MESH entities in the model space of a text or binary DXF file,
/// with the blocks that it inserts. A warning counts the other entities. Corners at one place become one vertex.
Model readDxf(const Source& source);

}  // namespace brepair

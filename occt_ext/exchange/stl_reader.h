#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Whether `bytes` is ASCII STL, or binary STL of exactly the length that its count of triangles gives.
bool isStl(std::string_view bytes);

/// Reads binary or ASCII STL; all the solids of a file make one mesh. Normals are ignored: the order of the corners
/// gives the orientation. A wrong count or stray bytes give a warning, a file that stops short an InputError.
Model readStl(const Source& source);

}  // namespace brepair

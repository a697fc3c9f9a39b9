#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// Reads the objects of an AMF file (ISO/ASTM 52915), placed as its constellations say. Curved triangles are read as
/// flat ones, with a warning.
Model readAmf(const Source& source);

}  // namespace brepair

#pragma once

#include "core/recognize/cost.h"

namespace brepair {

/// Sets the margin of each simple surface: what its triangles would cost more as the runner-up. That is the cheapest of
/// their flats, the surface of a neighbour and, unless the vertices are exact, a surface of another kind.
void weighMargins(const Cost& cost, Segmentation& segmentation);

}  // namespace brepair

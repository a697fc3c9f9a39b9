#pragma once

#include "core/inspect/tessellation.h"

namespace brepair {

struct DeviationMap {
    Tessellation surface;           ///< Only its mesh and its normals.
    std::vector<double> distances;  ///< For each of its vertices, in mm.
};

/// How far each spot of `shape` is from the triangles of `reference`. Long triangles are split first, or a whole flat
/// would take the values at its rim.
/// \pre `reference` has a triangle.
DeviationMap deviationMapOf(const Tessellation& shape, const Mesh& reference);

}  // namespace brepair

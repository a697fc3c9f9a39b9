#pragma once

#include "core/repair/linked_mesh.h"
#include "core/repair/precision.h"

namespace brepair::repairing {

/// How often the input holds a triangle, and whether the copies face the same way.
enum class Copies : uint8_t { One, Alike, Opposed };

/// What `joinSheets` came across. An edge is given by its vertices.
struct Sheets {
    std::vector<int> doubled;  ///< The triangles that were copied, in the order in which their copies were added.
    std::vector<std::array<int, 2>> crowded;  ///< Edges of more than two triangles.
    std::vector<std::array<int, 2>> cuts;     ///< Edges left open so that the surface has two sides.
    bool trustOrientation = false;
};

/// Glues the half-edges on one edge in pairs that enclose material, if as many run each way.
/// \param nests whether to do so where material lies in material too, as where bodies overlap.
void pairAcrossMaterial(LinkedMesh& surface, const std::vector<int>& fan, bool insideOut, bool nests,
                        double resolution);

/// Gives the distinct triangles of `surface` their twins, and orients each component as most of its area was.
/// Where bodies touch along an edge, each is closed on itself; where they share a wall, each gets its own copy. Any
/// other edge of more than two triangles is left open for the stitcher to choose.
Sheets joinSheets(LinkedMesh& surface, const std::vector<Copies>& copies, const Precision& precision);

}  // namespace brepair::repairing

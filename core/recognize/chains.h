#pragma once

#include <span>

#include "core/mesh/half_edge_mesh.h"

namespace brepair {

/// The edges of a mesh between two regions, from one junction to the next. A junction is a vertex with three or more
/// such edges.
struct Chain {
    int left = -1;
    int right = -1;              ///< -1 on the rim of an open mesh.
    std::vector<int> halfEdges;  ///< In the left region.
    std::vector<int> vertices;   ///< One more than those.
    bool loop = false;           ///< It has no junction.
};

/// \param regionOf for each triangle.
std::vector<Chain> chainsOf(const HalfEdgeMesh& mesh, std::span<const int> regionOf);

}  // namespace brepair

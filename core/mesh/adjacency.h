#pragma once

#include <vector>

#include "core/mesh/mesh.h"

namespace brepair {

/// For each half-edge, the one that runs the other way between the same two vertices; -1 unless exactly one runs each
/// way.
std::vector<int> twinsOf(const Mesh& mesh);

/// The half-edges of a mesh that lie on each other, whichever way they run.
struct SharedEdges {
    std::vector<int> partners;              ///< For each half-edge, the other on an edge of exactly two; else -1.
    std::vector<std::vector<int>> crowded;  ///< The half-edges on each edge of more.
    bool oriented = true;                   ///< All partners run against each other.
};
SharedEdges sharedEdgesOf(const Mesh& mesh);

}  // namespace brepair

#pragma once

#include "core/mesh/mesh.h"

namespace brepair {

/// For each triangle, the vertex with the largest fan in which it is untangled; -1 if there is no large one. No two
/// triangles with the same hub cross.
std::vector<int> hubsOf(const Mesh& mesh);

}  // namespace brepair

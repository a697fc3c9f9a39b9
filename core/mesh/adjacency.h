#pragma once

#include <vector>

#include "core/mesh/mesh.h"

namespace brepair {

/// For each half-edge, the one that runs the other way between the same two vertices; -1 unless exactly one runs each
/// way.
std::vector<int> twinsOf(const Mesh& mesh);

}  // namespace brepair

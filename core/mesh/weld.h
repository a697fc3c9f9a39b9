#pragma once

#include "core/mesh/mesh.h"

namespace brepair {

/// The same triangles in the same order, over one point for each position in use. The points are sorted by position,
/// so their ids do not depend on the order of the input.
Mesh weld(const Mesh& soup);

/// Likewise, but points in one place stay apart.
Mesh sortPoints(const Mesh& mesh);

}  // namespace brepair

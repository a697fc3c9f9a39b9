#pragma once

#include "core/repair/soup.h"
#include "core/stitch/stitch.h"

namespace brepair::repairing {

using stitching::Stitching;

/// The borders of a surface as the stitcher sees them.
struct MeshBorders {
    stitching::BorderSet set;
    std::vector<int> halfEdges;  ///< For each edge of `set`.
    Labels components;
};

/// `surface` is a part of the soup.
MeshBorders bordersOf(const LinkedMesh& surface, const Soup& soup);

/// Splits, moves, turns and glues the triangles of `surface` as `stitching` says. Its vertex ids are stale until the
/// next `partition`.
void sew(LinkedMesh& surface, const MeshBorders& borders, const Stitching& stitching);

}  // namespace brepair::repairing

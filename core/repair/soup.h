#pragma once

#include "core/mesh/mesh_part.h"
#include "core/repair/finding.h"
#include "core/repair/linked_mesh.h"
#include "core/repair/precision.h"

namespace brepair::repairing {

/// The input as oriented manifolds with borders, joined only where it is exact. Nothing in it but `inputs`,
/// `inputPieces` and the findings' elements depends on the order of the input's triangles.
struct Soup {
    Precision precision;
    LinkedMesh surface;  ///< Until it is divided into groups.
    Labels components;
    std::vector<int> inputs;       ///< For each triangle, its index in the input.
    std::vector<uint64_t> hashes;  ///< For each triangle; no two are the same.
    std::vector<uint64_t> componentHashes;
    std::vector<double> componentAreas;
    std::vector<int> inputPieces;
    std::vector<MeshPart> runs;     ///< Of the input; there is one at least.
    bool mayTouch = false;          ///< The input has edges in one place that are not joined.
    bool trustOrientation = false;  ///< Neighbours in the input nearly always face the same way.
    std::vector<Finding> findings;
};

/// Welds equal points, drops repeated and collapsed triangles, joins the edges that exactly two triangles share, and
/// parts bodies that touch. A wall that two bodies share stays double. A part that is closed by itself is welded to no
/// other.
/// \throws InputError if `input` has no triangle with three corners, or a coordinate that is not finite.
Soup soupOf(Mesh input, std::vector<MeshPart> runs, bool singlePrecision);

}  // namespace brepair::repairing

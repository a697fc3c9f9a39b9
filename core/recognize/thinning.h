#pragma once

#include "core/mesh/collapsible_mesh.h"
#include "core/recognize/region.h"

namespace brepair {

/// Removes the vertices of a mesh that its regions can do without, by collapsing and flipping edges. No step adds to
/// the area that is folded over, so folds go with their vertices where they can.
/// \param regionOf for each triangle.
/// \param pinned for each vertex, whether it must stay; every junction must.
/// \param sag how far the triangles may come to be from the surfaces, or from where the facets were, in mm.
/// \returns the triangles that are still folded over.
std::vector<int> thinOut(CollapsibleMesh& mesh, std::span<const int> regionOf, std::span<const Region> regions,
                         const std::vector<bool>& pinned, double sag);

}  // namespace brepair

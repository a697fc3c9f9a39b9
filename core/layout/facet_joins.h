#pragma once

#include <vector>

#include "core/layout/layout.h"

namespace brepair {

/// Closes the gaps between the triangular facets of a layout and the true faces around them. The corners of a facet go
/// onto those faces, and it follows them. Where an edge is then still the chord of a curved face, the facet becomes
/// deformable, so that the builder lays the edge on that face and bends the facet to it.
/// \param isFacet for each patch.
void joinFacets(const std::vector<bool>& isFacet, Layout& layout);

}  // namespace brepair

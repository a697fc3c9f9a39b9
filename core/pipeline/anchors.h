#pragma once

#include "core/decisions/outcome.h"

namespace brepair {

/// Gives an anchor to each subject of `overrides` that has none and is in `outcome`.
/// \param repaired the shape whose triangles the regions of `outcome` list, if that is a mesh.
Overrides withAnchors(Overrides overrides, const Outcome& outcome, const TopoDS_Shape& repaired);

/// For each subject of `overrides` that has an anchor and is not in `outcome`, the decision that stands in its place.
/// That is one of the same kind and meaning: a region that holds most of its points and is about as large, a
/// regularity between mostly the same regions, or else one with nearly its box. None is given to two subjects.
Renames followAnchors(const Overrides& overrides, const Outcome& outcome, const TopoDS_Shape& repaired);

}  // namespace brepair

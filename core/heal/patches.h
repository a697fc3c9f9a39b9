#pragma once

#include "core/heal/matching.h"
#include "core/heal/openings.h"

namespace brepair::healing {

/// Each of these adds a face that is bounded by the loops, and joins it to them. A loop runs with the face on its
/// left. They return the kind of its surface, or nothing if they have changed nothing.

/// A plane; the loops after the first are holes in it.
std::optional<SurfaceKind> addFlatPatch(const std::vector<Opening>& loops, FaceSet& faceSet);

/// The simplest cylinder, cone, sphere or torus that holds the loops: the surface of a neighbour, or one about the axis
/// of a circular coedge.
std::optional<SurfaceKind> addRoundPatch(const std::vector<Opening>& loops, const Input& input, Matching& matching);

/// A smooth spline over the plane of the loop's area, which continues those neighbours that lead into the hole.
std::optional<SurfaceKind> addSplinePatch(const Opening& loop, FaceSet& faceSet);

}  // namespace brepair::healing

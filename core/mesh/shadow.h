#pragma once

#include <span>

#include "core/mesh/mesh.h"

namespace brepair {

/// Whether it is certain that no two of some triangles overlap or touch when seen along `axis`, but at the vertices and
/// edges that they share. Each must run anticlockwise as it is seen, and then a point is covered as often as their rim
/// winds round it.
/// \param rim their half-edges that have no twin among them.
/// \param fromBehind they are seen from the near end of the axis.
/// \param count how many they are. The answer is no rather than take much longer than visiting each would.
bool castsSingleShadow(const Mesh& mesh, std::span<const int> rim, int axis, bool fromBehind, int count);

}  // namespace brepair

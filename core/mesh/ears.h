#pragma once

#include "core/mesh/patch.h"

// Triangulation of long polygons by their shadow on a plane, in near-linear time.
namespace brepair::patching {

/// The points seen against `normal`, in the plane z = 0. The axes are askew, so that no edge of a part runs along one.
Loop shadowOf(const Loop& points, const Vec3& normal);

/// One polygon round an outline and its islands, joined by cuts that it runs along twice. The loops have `sizes` points
/// each; the first runs anticlockwise and the others clockwise. Empty if an island is not inside.
std::vector<int> joinIslands(const Loop& shadow, const std::vector<int>& sizes);

/// Cuts ears off the polygon `corners`, shortest cut first, and adds them to `patch` until `keep` corners are left.
/// Where the shadow overlaps itself, only the length of the cut counts.
void clipEars(const Loop& shadow, const Loop& points, std::vector<int>& corners, size_t keep, double resolution,
              Patch& patch);

}  // namespace brepair::patching

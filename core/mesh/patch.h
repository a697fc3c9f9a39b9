#pragma once

#include <functional>
#include <span>

#include "core/geometry/box.h"

namespace brepair::patching {

/// A closed polygon in space.
using Loop = std::vector<Vec3>;

/// Triangles that span some loops and run the way they do. A corner counts through the points of all the loops in turn.
using Patch = std::vector<std::array<int, 3>>;

struct PatchRules {
    double areaWeight = 1;
    double aspectWeight = 0;
    double resolution = 0;  ///< A triangle lower than this has no area, in mm.
    /// Whether the surface already has an edge between two corners; may be empty.
    std::function<bool(int, int)> isJoined;
};

/// The normal of a loop, as long as the area it encloses.
Vec3 areaVectorOf(const Loop& loop);
double perimeterOf(const Loop& loop);
double areaOf(const Patch& patch, const Loop& points);

/// The triangulation of least weight, by dynamic programming. A long loop first loses ears until that is affordable.
Patch capOf(const Loop& loop, const PatchRules& rules);

/// Fills the plane between `loops[0]` and the islands in it, which run the other way.
Patch ringOf(std::span<const Loop> loops, double resolution);

/// The band between two loops that run against each other.
Patch tubeOf(const Loop& first, const Loop& second);

}  // namespace brepair::patching

#pragma once

#include <span>
#include <vector>

#include "core/geometry/vec.h"

/// Flat outlines as a designer draws them: straight sides, and corners that may be rounded. Z is 0 throughout.
namespace brepair {

struct Corner {
    Vec3 point;         ///< Where its sides meet.
    double radius = 0;  ///< Of the arc that touches both.
};

/// The start, the middle and the end of a corner's arc; all the corner's point if it is sharp.
std::array<Vec3, 3> arcOf(const Vec3& before, const Corner& corner, const Vec3& after);

/// The closed outline with few sides that follows a closed course within `tolerance`. A side that may lie along X or Y
/// does so.
/// \param course evenly spaced points.
/// \param cloud more points, of which those near a side settle where it lies.
/// \param leastRadius a corner that is rounded by less is sharp.
std::vector<Corner> fitOutline(std::span<const Vec3> course, std::span<const Vec3> cloud, double tolerance,
                               double leastRadius);

}  // namespace brepair

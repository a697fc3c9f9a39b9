#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair::regular {

/// What is known of one patch's surface.
struct Observation {
    std::vector<Vec3> points;  ///< Spread over the patch, on or near its surface; a few dozen are enough.
    /// The standard deviation of where the patch lies as a whole, in mm. How well that fixes its direction and its
    /// radii follows from the points: badly, on a small or shallow patch.
    double noise = 0;
    /// Whatever the points say, the standard deviation of its direction in radians, and of its radii as a share of
    /// them, is at most this.
    double turn = 1 * degree;
    double reach = 0;     ///< The furthest that any of the points may move, in mm.
    uint64_t key = 0;     ///< Names the patch in the ids of decisions.
    bool locked = false;  ///< It stays exactly as it is; others may still be made to agree with it.
};

}  // namespace brepair::regular

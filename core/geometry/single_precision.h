#pragma once

#include <algorithm>
#include <limits>

#include "core/geometry/box.h"

namespace brepair {

/// The nearest number that single precision holds.
inline double toSingle(double value) {
    // Through memory, because GCC 12 drops the rounding when it vectorises a plain pair of casts.
    const volatile auto single = float(value);
    return single;
}

/// Between neighbouring single-precision coordinates in a box, at the most, in mm.
inline double singleStepOf(const Box& box) {
    double furthest = 0;
    for (int axis = 0; axis < 3; ++axis)
        furthest = std::max({furthest, -coordinate(box.low, axis), coordinate(box.high, axis)});
    return furthest * std::numeric_limits<float>::epsilon();
}

/// The length, in mm, below which the coordinates of a mesh in this box are noise. Most meshes have been through single
/// precision; one far from the origin for its size cannot have been.
inline double resolutionOf(const Box& box) {
    constexpr double coarsestShare = 1e-6;
    return std::min(singleStepOf(box), coarsestShare * box.diagonal());
}

}  // namespace brepair

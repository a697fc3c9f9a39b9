#pragma once

#include "core/regularity/heading.h"

namespace brepair::regular {

/// Bearings that lean alike from an axis.
struct DirectionRing {
    Heading axis;
    std::vector<int> bearings;  ///< Ascending.
};

/// The cones on which more of `bearings` lie than chance would put there. The axis of one is the direction of a face,
/// or else follows from three of its own. No bearing is on two.
std::vector<DirectionRing> searchCones(const Scene& scene, const std::vector<int>& bearings);

}  // namespace brepair::regular

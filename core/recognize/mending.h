#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair {

/// What a repair did to a mesh. It names places, not indices, and so holds for any part of that mesh.
struct Mending {
    std::vector<std::array<Vec3, 2>> shifts;  ///< Each vertex that moved, from where it was to where it is.
    std::vector<uint64_t> fills;              ///< The `hashOf` the corners of each triangle that fills a hole; sorted.

    /// In mm; 0 if nothing moved.
    double longestShift() const {
        double longest = 0;
        for (const auto& [from, to] : shifts) longest = std::max(longest, distance(from, to));
        return longest;
    }
};

}  // namespace brepair

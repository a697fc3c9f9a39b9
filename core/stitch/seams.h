#pragma once

#include "core/stitch/match.h"
#include "core/stitch/stitch.h"

namespace brepair::stitching {

/// The id of the seam, or of the T-joints, between two borders.
DecisionId idBetween(DecisionKind kind, const DecisionId& first, const DecisionId& second);

/// A pair of stretches whose turn came.
struct Meeting {
    enum class Fate : uint8_t { Merged, Separated, LeftWhole, OneSided };

    Fate fate = Fate::Merged;
    std::array<int, 2> stretches{};
    double width = 0;
    double length = 0;
    double confidence = 1;
    bool forced = false;
    std::vector<Segment> joints;  ///< From each split to the vertex it was made for.
};

/// Sums up the meetings along each pair of borders as decisions, in `result`.
void recordSeams(const Outline& outline, const std::vector<Meeting>& meetings, const Overrides& overrides,
                 Stitching& result);

}  // namespace brepair::stitching

#pragma once

#include <span>

#include "core/stitch/outline.h"

namespace brepair::stitching {

/// The nearest stretch that runs along another.
struct Gap {
    int across = -1;  ///< -1 if there is none.
    double width = Box::huge;
};

/// For each of the stretches `from`, the gap to the nearest of `to` within `limit`, in mm, and within so many
/// `lengths` of the stretch itself.
std::vector<Gap> measureGaps(const Outline& outline, std::span<const int> from, std::span<const int> to, double limit,
                             double lengths);

/// What the open borders say about the next round of stitching.
struct GapSurvey {
    double tolerance = 0;        ///< 0 if no border looks like a crack.
    std::vector<int> stretches;  ///< Those that the round is for.
    std::vector<double> widths;  ///< Of all gaps, cracks or not.
};

/// Tells cracks from holes, loop by loop, and estimates the tolerance that closes the commonest cracks. Those that
/// `tried` should have closed are passed over. `size` is the model's diagonal.
GapSurvey surveyGaps(const Outline& outline, double size, double tried);

/// The open stretches, but for those of loops so small that all their points could meet in one. Such a loop is better
/// drawn together whole than pair by pair.
std::vector<int> stretchesOfWideLoops(const Outline& outline, double tolerance);

}  // namespace brepair::stitching

#pragma once

#include "core/geometry/box_tree.h"
#include "core/stitch/borders.h"

namespace brepair::stitching {

/// A gap wider than this share of the model's diagonal is missing surface, not an error of position.
inline constexpr double widestCrackShare = 0.02;
/// A loop is a crack if this share of its stretches lie along others; a missing strip has only half.
inline constexpr double matchedShare = 0.75;
/// A crack is narrower than this share of its length.
inline constexpr double slenderness = 0.02;

/// A tree over some stretches, which it knows by their place in the list.
BoxTree treeOf(const Borders& borders, std::span<const int> stretches);

/// For each of the stretches `from`, the gap to the nearest of `to`.
std::vector<Gap> measureGaps(const Borders& borders, std::span<const int> from, std::span<const int> to,
                             const Borders::Search& search);

/// What the open borders say about the next round of stitching.
struct GapSurvey {
    double tolerance = 0;        ///< 0 if no border looks like a crack.
    std::vector<int> stretches;  ///< Those that the round is for.
    std::vector<double> widths;  ///< Of all gaps, cracks or not.
};

/// Tells cracks from holes, loop by loop, and estimates the tolerance that closes the commonest cracks. Those that
/// `tried` should have closed are passed over. `size` is the model's diagonal.
GapSurvey surveyGaps(const Borders& borders, double size, double tried);

/// The least of `values` that `share` of them do not exceed. It reorders them.
double quantile(std::vector<double>& values, double share);

}  // namespace brepair::stitching

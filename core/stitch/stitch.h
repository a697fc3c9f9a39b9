#pragma once

#include "core/stitch/border_set.h"
#include "core/stitch/stitcher.h"

namespace brepair::stitching {

/// Which borders belong together, and where they meet.
struct Stitching {
    /// Stretch i starts as edge i; each split adds one stretch, and one point after those of the input.
    std::vector<Stretch> stretches;
    std::vector<Split> splits;
    std::vector<Vec3> positions;  ///< Of each point's bucket.
    std::vector<bool> turned;     ///< For each component, whether to turn it over to agree with its neighbours.
    std::vector<int> parted;      ///< The edges of the seams that the user separated.
    double tolerance = 0;
    std::vector<double> gaps;

    /// One for each pair of borders that meet, and one for its T-joints. Their `inputElements` are border edges.
    std::vector<Decision> decisions;
    std::vector<UnappliedOverride> unapplied;
};

/// `mergeBorders` for polylines. The merged surface is an oriented manifold, and no point is further than the tolerance
/// from where it was.
Stitching stitch(const BorderSet& borders, const StitchOptions& options, const Overrides& overrides = {},
                 const Message_ProgressRange& progress = {}, std::shared_ptr<const FirstRound>* memory = nullptr);

}  // namespace brepair::stitching

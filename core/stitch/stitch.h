#pragma once

#include <Message_ProgressRange.hxx>

#include <memory>

#include "core/decisions/overrides.h"
#include "core/stitch/border_set.h"

namespace brepair::stitching {

/// A gap wider than this share of the model's diagonal is missing surface, not an error of position.
inline constexpr double widestCrackShare = 0.02;

struct StitchOptions {
    /// The furthest that a point may move, in mm. Estimated from the gaps when empty.
    std::optional<double> tolerance;
    double leastTolerance = 0;      ///< The noise of the coordinates, in mm: an estimate is never below it.
    double size = 0;                ///< The diagonal of the model, in mm.
    bool trustOrientation = false;  ///< Whether the components probably face the right way already.
};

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

/// The search for the first round, which is most of the work and which only a forced merge can change.
struct FirstRound;

/// Merges border edges, best adjacency score first, in rounds of rising tolerance. The merged surface is an oriented
/// manifold, and no point is further than the tolerance from where it was.
/// The result depends only on the overrides of the borders and of the decisions in it.
/// `memory`, if given, carries work over to later calls with the same borders and options.
/// \throws Cancelled if `progress` asks for it.
Stitching stitch(const BorderSet& borders, const StitchOptions& options, const Overrides& overrides = {},
                 const Message_ProgressRange& progress = {}, std::shared_ptr<const FirstRound>* memory = nullptr);

}  // namespace brepair::stitching

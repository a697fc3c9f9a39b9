#pragma once

#include <Message_ProgressRange.hxx>

#include <memory>

#include "core/decisions/overrides.h"
#include "core/stitch/borders.h"

namespace brepair::stitching {

struct StitchOptions {
    /// The furthest that a point may move, in mm; gaps of twice this close. Estimated from the gaps when empty.
    std::optional<double> tolerance;
    double leastTolerance = 0;         ///< The noise of the coordinates, in mm: an estimate is never below it.
    double size = 0;                   ///< The diagonal of the model, in mm.
    bool trustOrientation = false;     ///< Whether the components probably face the right way already.
    double mostTolerance = Box::huge;  ///< An estimate is never above it, in mm.
};

/// How some borders came to be merged.
struct StitchLog {
    std::vector<Meeting> meetings;
    double tolerance = 0;      ///< The widest at which anything was merged.
    double tried = 0;          ///< The widest of any round, but for those of forced merges.
    std::vector<double> gaps;  ///< As measured before the first round.
    std::vector<UnappliedOverride> unapplied;
};

/// The search for the first round, which is most of the work and which only a forced merge can change.
struct FirstRound;

/// Merges the borders that the user forces together, then the rest, best adjacency score first, in rounds of rising
/// tolerance. The merged surface is orientable. The result depends only on the overrides of the borders and of their
/// seams and T-joints.
/// `memory`, if given, carries work over to later calls with the same borders and options.
/// \throws Cancelled if `progress` asks for it.
StitchLog mergeBorders(Borders& borders, const StitchOptions& options, const Overrides& overrides,
                       const Message_ProgressRange& progress = {}, std::shared_ptr<const FirstRound>* memory = nullptr);

/// One round over all open stretches, at a given tolerance. It adds to `meetings`.
void mergeWithin(Borders& borders, double tolerance, const Overrides& overrides, std::vector<Meeting>& meetings);

/// The id of the seam, or of the T-joints, between two borders.
DecisionId idBetween(DecisionKind kind, const DecisionId& first, const DecisionId& second);

}  // namespace brepair::stitching

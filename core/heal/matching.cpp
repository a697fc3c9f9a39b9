#include "core/heal/matching.h"

#include <algorithm>

#include "core/heal/curved_borders.h"

namespace brepair::healing {

// A reach is the width of a gap. The stitcher's tolerance is half of that, the way that either side has to go.

Matching match(FaceSet faceSet, const Input& input, std::optional<double> tolerance, const Overrides& overrides) {
    // The least reach, as a share of the model's diagonal: exporters approximate curves about this well.
    constexpr double leastReachShare = 2e-5;
    stitching::StitchOptions options{
        .leastTolerance = std::max({closedGap, faceSet.noise, leastReachShare * faceSet.size}) / 2,
        .size = faceSet.size};
    if (tolerance) options.tolerance = *tolerance / 2;
    Matching matching{std::move(faceSet)};
    CurvedBorders borders(matching, input, overrides);
    stitching::StitchLog log = mergeBorders(borders, options, overrides);
    matching.reach = 2 * std::max(log.tried, std::min(options.leastTolerance, options.tolerance.value_or(Box::huge)));
    matching.cracks = std::move(log.gaps);
    std::ranges::sort(matching.cracks);
    std::ranges::move(log.meetings, std::back_inserter(matching.meetings));
    matching.unapplied = std::move(log.unapplied);
    return matching;
}

void matchAgain(Matching& matching, double reach, const Input& input, const Overrides& overrides) {
    CurvedBorders borders(matching, input, overrides);
    mergeWithin(borders, reach / 2, overrides, matching.meetings);
}

DecisionId idBetween(DecisionKind kind, const Input& input, const Coedge& a, const Coedge& b) {
    return stitching::idBetween(kind, input.uses[a.source].id, input.uses[b.source].id);
}

}  // namespace brepair::healing

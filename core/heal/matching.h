#pragma once

#include <optional>

#include "core/decisions/overrides.h"
#include "core/heal/reading.h"
#include "core/stitch/stitcher.h"

namespace brepair::healing {

using stitching::Meeting;

/// A face set with its coedges matched, and how that came about.
struct Matching {
    FaceSet faceSet;
    double reach = 0;            ///< The widest gap that was looked for, in mm.
    std::vector<double> cracks;  ///< As measured at first; ascending.
    std::vector<Meeting> meetings;
    std::vector<std::array<int, 2>> twins;  ///< Faces that lie on each other.
    std::vector<UnappliedOverride> unapplied;
};

/// Has the stitcher join the open coedges, which are split at T-joints and partial overlaps.
/// The faces stay orientable and no edge gets a third one. No geometry moves.
/// \param tolerance the widest gap to close; estimated when empty.
Matching match(FaceSet faceSet, const Input& input, std::optional<double> tolerance, const Overrides& overrides);

/// One more round at a given reach, for faces that were added.
void matchAgain(Matching& matching, double reach, const Input& input, const Overrides& overrides);

/// The id of the seam, or of the T-joints, between two coedges of the input.
DecisionId idBetween(DecisionKind kind, const Input& input, const Coedge& a, const Coedge& b);

}  // namespace brepair::healing

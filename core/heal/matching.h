#pragma once

#include <optional>

#include "core/decisions/overrides.h"
#include "core/heal/reading.h"

namespace brepair::healing {

/// Two rims whose turn came.
struct Meeting {
    enum class Fate : uint8_t { Merged, Forced, Separated, OneSided, Split, LeftWhole };

    Fate fate = Fate::Merged;
    std::array<int, 2> rims{};
    double confidence = 1;
    Segment link;  ///< At a T-joint, from the vertex to the cut.
};

/// A quilt with its rims matched, and how that came about.
struct Matching {
    Quilt quilt;
    double reach = 0;            ///< The widest gap that was looked for, in mm.
    std::vector<double> cracks;  ///< As measured at first.
    std::vector<Meeting> meetings;
    std::vector<std::array<int, 2>> twins;  ///< Sheets that lie on each other.
    std::vector<UnappliedOverride> unapplied;
};

/// Joins open rims, best chain score first, in rounds of rising reach, and splits them at T-joints and partial
/// overlaps. The sheets stay orientable and no edge gets a third one. No geometry moves.
/// \param tolerance the widest gap to close; estimated when empty.
Matching match(Quilt quilt, const Input& input, std::optional<double> tolerance, const Overrides& overrides);

/// One more round at a given reach, for sheets that were added.
void matchAgain(Matching& matching, double reach, const Input& input, const Overrides& overrides);

/// The id of the seam, or of the T-joints, between two rims of the input.
DecisionId idBetween(DecisionKind kind, const Input& input, const Rim& a, const Rim& b);

}  // namespace brepair::healing

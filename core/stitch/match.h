#pragma once

#include "core/stitch/outline.h"

namespace brepair::stitching {

/// Two edges run along each other if the cosine between them is above this: chords of one curve, from two coarse
/// tessellations, differ by up to 45°.
inline constexpr double alignedCosine = 0.7;

/// Why two stretches cannot be merged, from the least telling reason to the most.
enum class Obstacle : uint8_t { None, TooFar, Collapse, OneSided };

/// How two stretches would be merged, and how well they fit.
struct Match {
    enum class Joint : uint8_t { Shared, Merge, SplitFirst, SplitSecond };

    /// What happens at one end of the first stretch.
    struct End {
        Joint joint = Joint::Merge;
        double along = 0;  ///< Where the split is, as a share of the stretch that it cuts.
        Vec3 place;
        Vec3 gap;
    };

    Obstacle obstacle = Obstacle::None;
    std::array<End, 2> ends;
    double length = 0;  ///< Of the part that is merged, in mm.
    double score = 0;   ///< Lower is better.

    bool splits() const { return ends[0].joint > Joint::Merge || ends[1].joint > Joint::Merge; }
    double width() const { return std::max(norm(ends[0].gap), norm(ends[1].gap)); }
};

struct MatchRules {
    double tolerance = 0;           ///< The furthest that a point may move; gaps of twice this close.
    bool trustOrientation = false;  ///< Whether having to turn a component over counts against a match.
};

/// RSVP's adjacency score, without the user's term, for the open stretches `a` and `b`. They run against each other
/// unless `turned`.
Match matchOf(const Outline& outline, int a, int b, bool turned, const MatchRules& rules);

}  // namespace brepair::stitching

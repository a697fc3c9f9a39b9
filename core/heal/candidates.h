#pragma once

#include <optional>

#include "core/heal/quilt.h"

namespace brepair::healing {

/// Two open rims that run along each other from end to end.
struct Candidate {
    std::array<int, 2> rims{};
    bool opposed = false;
    double gap = 0;    ///< The widest, in mm.
    double score = 0;  ///< RSVP's score for chains; lower is better.
    bool folded = false;
    /// From 0, where another candidate for one of its rims is as near, to 1.
    double confidence = 1;
};

/// Empty if the rims are anywhere further apart than `reach`.
std::optional<Candidate> candidateOf(const Quilt& quilt, int a, int b, double reach);

/// All candidates within `reach`, best first.
std::vector<Candidate> findCandidates(const Quilt& quilt, double reach);

/// A place where an open rim ends beside the inside of another that it runs along.
struct TJoint {
    int rim = 0;  ///< The one to cut.
    double t = 0;
    int stem = 0;  ///< The one that ends there.
    Segment link;
};

std::vector<TJoint> findTJoints(const Quilt& quilt, double reach);

}  // namespace brepair::healing

#pragma once

#include <Message_ProgressScope.hxx>

#include <set>
#include <span>

#include "core/stitch/stitcher.h"

namespace brepair::stitching {

/// Two borders, the lower index first.
using BorderPair = std::pair<int, int>;

/// One round of stitching, at one tolerance.
struct Round {
    MatchRules rules;
    std::vector<int> stretches;      ///< A merge starts at one of these, and ends at any open stretch.
    std::optional<BorderPair> only;  ///< If set, nothing else is merged.
};

/// The user's term U of the score: minus infinity for the forced pairs, infinity for the seams that are separated.
struct UserTerm {
    const Overrides& overrides;
    std::set<BorderPair> forced;
};

/// All the pairs of stretches that a round may merge, worst first.
std::vector<Candidate> findCandidates(Borders& borders, const Round& round, const UserTerm& user);

/// Merges the candidates of a round, best first, and logs each in `meetings`.
/// \returns the most telling obstacle that a candidate met.
/// \throws Cancelled if `progress` asks for it.
Obstacle runRound(Borders& borders, const Round& round, const UserTerm& user, std::span<const Candidate> candidates,
                  std::vector<Meeting>& meetings, const Message_ProgressScope& progress);

}  // namespace brepair::stitching

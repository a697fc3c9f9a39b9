#include "core/heal/matching.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/geometry/parity_sets.h"
#include "core/heal/candidates.h"
#include "core/heal/cracks.h"
#include "core/stitch/seams.h"

namespace brepair::healing {
namespace {

using Fate = Meeting::Fate;

/// Files hold two or three clusters of gaps.
constexpr int mostRounds = 5;
/// The least reach, as a share of the model's diagonal: exporters approximate curves about this well.
constexpr double leastReachShare = 2e-5;
/// A rim shorter than this many reaches points anywhere; it waits for its neighbours, and may be drawn together.
constexpr double shortRim = 2;
/// A candidate waits for its neighbours too unless every rival is at least twice as far.
constexpr double clearConfidence = 0.5;

class Matcher {
public:
    Matcher(Matching& matching, const Input& input, const Overrides& overrides)
        : matching_(matching),
          quilt_(matching.quilt),
          input_(input),
          overrides_(overrides),
          sides_(quilt_.sheets.size()) {
        for (int r = 0; r < int(quilt_.rims.size()); ++r) {
            const Rim& rim = quilt_.rims[r];
            if (rim.mate <= r) continue;
            const int other = quilt_.rims[rim.mate].sheet;
            if (sides_.allows(rim.sheet, other, quilt_.turns(r))) {
                sides_.unite(rim.sheet, other, quilt_.turns(r));
            } else {
                matching_.meetings.push_back({Fate::OneSided, {r, rim.mate}});
                quilt_.rims[std::exchange(quilt_.rims[r].mate, none)].mate = none;
            }
        }
    }

    void mergeForced(std::optional<double> tolerance) {
        for (const auto& [id, choice] : overrides_) {
            if (id.kind != DecisionKind::Border || choice.action != Action::MergeWith || !choice.other) continue;
            const auto a = std::ranges::find(input_.uses, id, &Input::Use::id);
            const auto b = std::ranges::find(input_.uses, *choice.other, &Input::Use::id);
            if (a == input_.uses.end() || b == input_.uses.end() || a == b) continue;
            std::string refusal =
                force(int(a - input_.uses.begin()), int(b - input_.uses.begin()), tolerance.value_or(quilt_.size));
            if (!refusal.empty()) matching_.unapplied.push_back({id, choice, std::move(refusal)});
        }
    }

    void runRound(double reach) {
        reach_ = reach;
        mergeCandidates(false);
        if (splitAtTJoints()) mergeCandidates(false);
        mergeCandidates(true);
        collapseSpecks();
    }

private:
    std::string force(int a, int b, double reach) {
        if (quilt_.rims[a].mate == b) return {};
        if (!quilt_.rims[a].isOpen() || !quilt_.rims[b].isOpen())
            return "one of these borders is joined already, and an edge cannot join three faces";
        const auto candidate = candidateOf(quilt_, a, b, reach);
        if (!candidate) return "the borders do not run along each other within the tolerance";
        if (!merge(*candidate, true)) return "the merge would make the surface one-sided, or is overruled elsewhere";
        matching_.meetings.back().fate = Fate::Forced;
        return {};
    }

    const Rim& rimOf(const Candidate& candidate, int side) const { return quilt_.rims[candidate.rims[side]]; }
    int pieceOf(const Candidate& candidate, int side) const { return sides_.find(rimOf(candidate, side).sheet).id; }
    bool isStale(const Candidate& c) const { return !rimOf(c, 0).isOpen() || !rimOf(c, 1).isOpen(); }

    std::array<int, 2> bucketsAt(const Candidate& candidate, int end) const {
        return {quilt_.bucketAt(candidate.rims[0], end),
                quilt_.bucketAt(candidate.rims[1], candidate.opposed ? 1 - end : end)};
    }

    bool says(DecisionKind kind, const Rim& a, const Rim& b, Action action) const {
        return a.source != none && b.source != none && overrides_.says(idBetween(kind, input_, a, b), action);
    }

    /// The rims whose two ends a merge would bring into one bucket, but for those long enough to be loops.
    std::set<int> pinchedBy(const Candidate& candidate) const {
        const auto [a0, b0] = bucketsAt(candidate, 0);
        const auto [a1, b1] = bucketsAt(candidate, 1);
        const std::array<int, 4> buckets{a0, b0, a1, b1};
        const bool allOne = a0 == a1 || a0 == b1 || b0 == a1 || b0 == b1;
        auto after = [&](int bucket) {
            const auto at = std::ranges::find(buckets, bucket) - buckets.begin();
            return at == 4 ? bucket : buckets[allOne || at < 2 ? 0 : 2];
        };
        std::set<int> pinched;
        for (const int bucket : buckets) {
            for (const int r : quilt_.corners[bucket].rims) {
                const Rim& rim = quilt_.rims[r];
                const int from = quilt_.bucketAt(r, 0);
                const int to = quilt_.bucketAt(r, 1);
                const bool loop = rim.length() > 4 * distance(rim.end(0), rim.end(1));
                if (rim.kind == Rim::Kind::Curve && from != to && after(from) == after(to) && !loop) pinched.insert(r);
            }
        }
        return pinched;
    }

    bool merge(const Candidate& candidate, bool mayCollapse) {
        if (isStale(candidate)) return false;
        const Rim& a = rimOf(candidate, 0);
        const Rim& b = rimOf(candidate, 1);
        const std::set<int> pinched = pinchedBy(candidate);
        for (const int r : pinched) {
            const Rim& rim = quilt_.rims[r];
            if (!mayCollapse || !rim.isOpen() || &rim == &a || &rim == &b ||
                rim.length() > shortRim * std::max(reach_, candidate.gap))
                return false;
        }
        const bool turned = turns(a, b, candidate.opposed);
        const Fate fate = says(DecisionKind::Seam, a, b, Action::Separate) ? Fate::Separated
                          : sides_.allows(a.sheet, b.sheet, turned)        ? Fate::Merged
                                                                           : Fate::OneSided;
        if (fate == Fate::Merged || met_.insert(candidate.rims).second)
            matching_.meetings.push_back({fate, candidate.rims, candidate.confidence});
        if (fate != Fate::Merged) return false;
        sides_.unite(a.sheet, b.sheet, turned);
        quilt_.join(candidate.rims[0], candidate.rims[1], candidate.opposed, candidate.gap);
        for (const int r : pinched) quilt_.collapse(r);
        return true;
    }

    /// Notes the sheets that lie on another along every rim, and keeps them from being joined to it.
    void findTwins(std::vector<Candidate>& candidates) {
        auto sheetsOf = [&](const Candidate& c) {
            const auto [low, high] = std::minmax(rimOf(c, 0).sheet, rimOf(c, 1).sheet);
            return std::array{low, high};
        };
        std::map<std::array<int, 2>, int> folds;
        for (const Candidate& candidate : candidates)
            if (candidate.folded) ++folds[sheetsOf(candidate)];
        for (const auto& [sheets, count] : folds) {
            const std::vector<int> rims = quilt_.sheets[sheets[1]].rims();
            if (count >= std::ranges::count_if(rims, [&](int r) { return quilt_.rims[r].isOpen(); }) &&
                areAlike(sheets) && std::ranges::count(matching_.twins, sheets) == 0)
                matching_.twins.push_back(sheets);
        }
        const std::set<std::array<int, 2>> twins(matching_.twins.begin(), matching_.twins.end());
        for (const auto& sheets : twins) twinned_.insert(sheets.begin(), sheets.end());
        std::erase_if(candidates, [&](const Candidate& c) { return twins.contains(sheetsOf(c)); });
    }

    /// Whether two sheets have the same extent and lie on each other in their middles too, unlike the faces of a lens.
    bool areAlike(const std::array<int, 2>& sheets) const {
        const Box a = quilt_.boxOf(sheets[0]);
        const Box b = quilt_.boxOf(sheets[1]);
        constexpr double slack = 0.05;  // Of the diagonal; stations need not lie at the extremes.
        if (distance(a.low, b.low) + distance(a.high, b.high) > 2 * reach_ + slack * a.diagonal()) return false;
        const Vec3 middle = quilt_.sheets[sheets[0]].at(quilt_.extentOf(sheets[0]).at(0.5, 0.5));
        const Sheet& other = quilt_.sheets[sheets[1]];
        return distance(middle, other.at(other.locate(middle, quilt_.extentOf(sheets[1]).at(0.5, 0.5)))) <= reach_;
    }

    /// How much the merges so far speak for a candidate; this stands for the neighbours' terms of the paper's score.
    /// Twins come before strangers, so that two bodies that touch in a face each take one and are not joined.
    int supportOf(const Candidate& candidate) const {
        int shared = 0;
        for (int end = 0; end < 2; ++end)
            shared += bucketsAt(candidate, end)[0] == bucketsAt(candidate, end)[1] ? 1 : 0;
        if (shared > 0) return 2 + shared;
        if (pieceOf(candidate, 0) == pieceOf(candidate, 1)) return 2;
        return twinned_.contains(rimOf(candidate, 0).sheet) || twinned_.contains(rimOf(candidate, 1).sheet) ? 1 : 0;
    }

    void mergeCandidates(bool mayCollapse) {
        std::vector<Candidate> waiting = findCandidates(quilt_, reach_);
        findTwins(waiting);
        std::erase_if(waiting, [&](const Candidate& candidate) {
            const bool clear =
                candidate.confidence >= clearConfidence && rimOf(candidate, 0).length() > shortRim * reach_;
            if (clear) merge(candidate, mayCollapse);
            return clear;
        });
        while (!waiting.empty()) {
            std::erase_if(waiting, [&](const Candidate& candidate) { return isStale(candidate); });
            int best = 0;
            for (const Candidate& candidate : waiting) best = std::max(best, supportOf(candidate));
            // After one merge between strangers, what follows from it goes first.
            std::set<int> joined;
            std::erase_if(waiting, [&](const Candidate& candidate) {
                if (supportOf(candidate) < best || joined.contains(pieceOf(candidate, 0)) ||
                    joined.contains(pieceOf(candidate, 1)))
                    return false;
                if (merge(candidate, mayCollapse) && best < 2) joined.insert(pieceOf(candidate, 0));
                return true;
            });
        }
    }

    bool splitAtTJoints() {
        bool any = false;
        for (const TJoint& joint : findTJoints(quilt_, reach_)) {
            const Rim& rim = quilt_.rims[joint.rim];
            const bool left = says(DecisionKind::TJoint, rim, quilt_.rims[joint.stem], Action::Leave);
            const bool cutAlready = joint.t >= rim.last() || rim.length() - rim.near(joint.t).run <= reach_;
            if (cutAlready) continue;
            matching_.meetings.push_back(
                {left ? Fate::LeftWhole : Fate::Split, {joint.rim, joint.stem}, 1, joint.link});
            if (!left) quilt_.split(joint.rim, joint.t);
            any = any || !left;
        }
        return any;
    }

    /// Draws together each hole that is no larger than a gap.
    void collapseSpecks() {
        for (const std::vector<int>& border : quilt_.openBorders()) {
            double length = 0;
            bool holds = true;
            for (const int r : border) {
                length += quilt_.rims[r].length();
                const std::vector<int> others = quilt_.sheets[quilt_.rims[r].sheet].rims();
                holds =
                    holds && std::ranges::any_of(others, [&](int other) { return quilt_.rims[other].mate != none; });
            }
            if (!holds || length > 2 * shortRim * reach_) continue;
            for (const int r : border) quilt_.collapse(r);
        }
    }

    Matching& matching_;
    Quilt& quilt_;
    const Input& input_;
    const Overrides& overrides_;
    ParitySets sides_;
    double reach_ = 0;
    std::set<std::array<int, 2>> met_;  ///< Refused pairs that are on record.
    std::set<int> twinned_;
};

}  // namespace

Matching match(Quilt quilt, const Input& input, std::optional<double> tolerance, const Overrides& overrides) {
    Matching matching{std::move(quilt)};
    Matcher matcher(matching, input, overrides);
    matching.cracks = measureCracks(matching.quilt);
    matcher.mergeForced(tolerance);
    const double limit = tolerance.value_or(Box::huge);
    const double least = std::max({closedGap, matching.quilt.noise, leastReachShare * matching.quilt.size});
    double reach = std::max(least, reachFor(matching.cracks, -1));
    for (int round = 0; round < mostRounds && reach > matching.reach && matching.reach < limit; ++round) {
        matching.reach = std::min(reach, limit);
        matcher.runRound(matching.reach);
        reach = reachFor(measureCracks(matching.quilt), matching.reach);
    }
    if (tolerance && matching.reach < limit && !matching.quilt.openRims().empty())
        matcher.runRound(matching.reach = limit);
    return matching;
}

void matchAgain(Matching& matching, double reach, const Input& input, const Overrides& overrides) {
    Matcher(matching, input, overrides).runRound(reach);
}

DecisionId idBetween(DecisionKind kind, const Input& input, const Rim& a, const Rim& b) {
    return stitching::idBetween(kind, input.uses[a.source].id, input.uses[b.source].id);
}

}  // namespace brepair::healing

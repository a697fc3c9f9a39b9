#include "core/stitch/round.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <queue>

#include "core/geometry/collect.h"
#include "core/geometry/errors.h"
#include "core/stitch/gaps.h"
#include "core/stitch/rivals.h"

namespace brepair::stitching {
namespace {

using Fate = Meeting::Fate;
using Joint = Match::Joint;
using Origins = std::array<Borders::Origin, 2>;

Origins originsOf(const Borders& borders, const Pairing& pair) {
    return {borders.originOf(pair.stretches[0]), borders.originOf(pair.stretches[1])};
}

BorderPair bordersOf(const Origins& origins) { return std::minmax(origins[0].border, origins[1].border); }

/// A match that would join a surface to its own other side is refused.
void checkSides(const Borders& borders, const Origins& origins, bool turned, Match& match) {
    if (match.obstacle == Obstacle::None && !borders.sides().allows(origins[0].component, origins[1].component, turned))
        match = {Obstacle::OneSided};
}

std::optional<Candidate> candidateOf(const Borders& borders, const Round& round, const UserTerm& user,
                                     const Pairing& pair) {
    if (round.only && bordersOf(originsOf(borders, pair)) != round.only) return {};
    Match match = borders.matchOf(pair, round.rules);
    if (match.obstacle == Obstacle::TooFar || (match.obstacle == Obstacle::Collapse && !round.only)) return {};
    const Origins origins = originsOf(borders, pair);
    const auto width = float(match.width);
    checkSides(borders, origins, pair.turned, match);
    Candidate candidate{.score = match.obstacle == Obstacle::None ? match.score : Box::huge,
                        .width = width,
                        .turned = pair.turned,
                        .forced = user.forced.contains(bordersOf(origins)),
                        .support = pair.support};
    for (int side = 0; side < 2; ++side) {
        const auto [low, high] = match.rangeOf(side, pair.turned);
        candidate.edges[side] = origins[side].edge;
        candidate.along[side] = std::lerp(origins[side].range[0], origins[side].range[1], (low + high) / 2);
    }
    return candidate;
}

class Merger {
public:
    Merger(Borders& borders, const Round& round, const UserTerm& user, std::vector<Meeting>& meetings)
        : borders_(borders), round_(round), user_(user), meetings_(meetings), rivals_(borders.stretchCount()) {}

    Obstacle run(std::span<const Candidate> candidates, const Message_ProgressScope& progress) {
        for (const Candidate& candidate : candidates) noteRival(candidate);
        // Most candidates are never scored again, so they wait in a sorted list; the heap holds only the others.
        constexpr int stepsPerPoll = 4096;
        for (int step = 0; !candidates.empty() || !heap_.empty(); ++step) {
            if (step % stepsPerPoll == 0 && progress.UserBreak()) throw Cancelled();
            const bool fromHeap = candidates.empty() || (!heap_.empty() && candidates.back() > heap_.top());
            const Candidate next = fromHeap ? heap_.top() : candidates.back();
            if (fromHeap) heap_.pop();
            if (!fromHeap) candidates = candidates.first(candidates.size() - 1);
            consider(next);
        }
        return obstacle_;
    }

private:
    Pairing pairOf(const Candidate& candidate) const {
        return {{borders_.stretchAt(candidate.edges[0], candidate.along[0]),
                 borders_.stretchAt(candidate.edges[1], candidate.along[1])},
                candidate.turned};
    }

    void noteRival(const Candidate& candidate) {
        constexpr double offCentre = 0.1;  // A candidate for only one end of an edge leaves room for another.
        const Origins origins = originsOf(borders_, pairOf(candidate));
        for (int side = 0; side < 2; ++side)
            if (std::abs(candidate.along[side] - 0.5) < offCentre)
                rivals_[candidate.edges[side]].add(candidate.score, origins[1 - side].border);
    }

    /// Falls as the gap nears the limit, and as another border fits nearly as well.
    double confidenceOf(const Origins& origins, const Match& match) const {
        const auto& [a, b] = origins;
        const double lead =
            std::min(rivals_[a.edge].leadOf(match.score, b.border), rivals_[b.edge].leadOf(match.score, a.border));
        const double reach = 2 * round_.rules.tolerance;
        return lead * (reach > 0 ? 1 - std::min(1.0, std::pow(match.width / reach, 2)) / 2 : 1);
    }

    Fate fateOf(const Origins& origins, const Match& match) const {
        if (match.obstacle == Obstacle::OneSided) return Fate::OneSided;
        if (user_.overrides.empty()) return Fate::Merged;
        const auto ids = borders_.borderIds();
        auto says = [&](DecisionKind kind, Action action) {
            return user_.overrides.says(idBetween(kind, ids[origins[0].border], ids[origins[1].border]), action);
        };
        if (says(DecisionKind::Seam, Action::Separate)) return Fate::Separated;
        return match.splits() && says(DecisionKind::TJoint, Action::Leave) ? Fate::LeftWhole : Fate::Merged;
    }

    void consider(Candidate candidate) {
        const Pairing pair = pairOf(candidate);
        const Origins origins = originsOf(borders_, pair);
        if (pair.stretches[0] == pair.stretches[1] || !origins[0].open || !origins[1].open) return;
        Match match = borders_.matchOf(pair, round_.rules);
        if (match.obstacle == Obstacle::None && !borders_.mayMerge(pair, match, candidate.forced))
            match.obstacle = Obstacle::Collapse;
        checkSides(borders_, origins, pair.turned, match);
        obstacle_ = std::max(obstacle_, match.obstacle);
        if (match.obstacle != Obstacle::None && match.obstacle != Obstacle::OneSided) return;
        if (match.score > candidate.score) {
            candidate.score = match.score;
            heap_.push(candidate);
            return;
        }

        Meeting meeting{fateOf(origins, match),       pair.stretches,  match.width, match.length,
                        confidenceOf(origins, match), candidate.forced};
        for (const Match::End& end : match.ends)
            if (end.joint > Joint::Merge)
                meeting.joints.push_back({end.place + end.gap * (end.joint == Joint::SplitFirst ? -1 : 1), end.place});
        if (meeting.fate == Fate::Merged) {
            followers_.clear();
            meeting.stretches = borders_.merge(pair, match, followers_);
            borders_.sides().unite(origins[0].component, origins[1].component, pair.turned);
            for (const Pairing& follower : followers_)
                if (const auto next = candidateOf(borders_, round_, user_, follower)) heap_.push(*next);
        }
        meetings_.push_back(std::move(meeting));
    }

    Borders& borders_;
    const Round& round_;
    const UserTerm& user_;
    std::vector<Meeting>& meetings_;
    std::vector<Rivals> rivals_;
    std::vector<Pairing> followers_;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> heap_;
    Obstacle obstacle_ = Obstacle::TooFar;
};

}  // namespace

std::vector<Candidate> findCandidates(Borders& borders, const Round& round, const UserTerm& user) {
    if (round.stretches.empty()) return {};
    const std::vector<int> open = borders.openStretches();
    std::vector<bool> starts(borders.stretchCount());
    for (const int stretch : round.stretches) starts[stretch] = true;
    const BoxTree tree = treeOf(borders, open);
    auto candidates = collect<Candidate>(int(open.size()), 512, [&](int i, std::vector<Candidate>& found) {
        const int a = open[i];
        if (!starts[a]) return;
        tree.forEachOverlap(borders.boxOf(a).grown(2 * round.rules.tolerance), [&](int j) {
            const int b = open[j];
            if (starts[b] && b <= a) return;
            for (const bool turned : {false, true})
                if (const auto candidate = candidateOf(borders, round, user, {{a, b}, turned}))
                    found.push_back(*candidate);
        });
    });
    borders.review(candidates, round.rules);
    tbb::parallel_sort(candidates, std::greater());
    return candidates;
}

Obstacle runRound(Borders& borders, const Round& round, const UserTerm& user, std::span<const Candidate> candidates,
                  std::vector<Meeting>& meetings, const Message_ProgressScope& progress) {
    if (round.stretches.empty()) return Obstacle::TooFar;
    const Obstacle obstacle = Merger(borders, round, user, meetings).run(candidates, progress);
    while (!round.only && borders.prepareAnotherPass(round.rules, meetings)) {
        const Round again{round.rules, borders.openStretches()};
        Merger(borders, again, user, meetings).run(findCandidates(borders, again, user), progress);
    }
    return obstacle;
}

}  // namespace brepair::stitching

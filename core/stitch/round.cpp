#include "core/stitch/round.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <queue>
#include <tuple>

#include "core/geometry/box_tree.h"
#include "core/geometry/collect.h"
#include "core/geometry/errors.h"

namespace brepair::stitching {
namespace {

using Fate = Meeting::Fate;
using Joint = Match::Joint;

/// The best scores of a border edge against two different borders.
struct Rivals {
    std::array<double, 2> scores{Box::huge, Box::huge};
    int bestBorder = -1;

    void add(double score, int border) {
        if (border != bestBorder) scores[1] = std::min(scores[1], std::max(score, scores[0]));
        if (score >= scores[0]) return;
        scores[0] = score;
        bestBorder = border;
    }
    double against(int border) const { return scores[border == bestBorder ? 1 : 0]; }
};

BorderPair bordersOf(const Outline& outline, int a, int b) {
    return std::minmax(outline.edgeOf(a).border, outline.edgeOf(b).border);
}

/// The part of the first or second stretch that a match merges, as shares of that stretch.
std::array<double, 2> mergedRange(const Match& match, int side, bool turned) {
    std::array<double, 2> range{0, 1};
    for (int k = 0; k < 2; ++k)
        if (match.ends[k].joint == (side == 0 ? Joint::SplitFirst : Joint::SplitSecond))
            range[side == 0 || turned ? k : 1 - k] = match.ends[k].along;
    return range;
}

std::optional<Candidate> candidateOf(const Outline& outline, const Round& round, const UserTerm& user, int a, int b,
                                     bool turned) {
    if (round.only && bordersOf(outline, a, b) != round.only) return {};
    const Match match = matchOf(outline, a, b, turned, round.rules);
    if (match.obstacle == Obstacle::TooFar || (match.obstacle == Obstacle::Collapse && !round.only)) return {};
    Candidate candidate{.score = match.obstacle == Obstacle::None ? match.score : Box::huge,
                        .turned = turned,
                        .forced = user.forced.contains(bordersOf(outline, a, b))};
    for (int side = 0; side < 2; ++side) {
        const Stretch& stretch = outline.stretches()[side == 0 ? a : b];
        const auto [low, high] = mergedRange(match, side, turned);
        candidate.edges[side] = stretch.edge;
        candidate.along[side] = std::lerp(stretch.range[0], stretch.range[1], (low + high) / 2);
    }
    return candidate;
}

class Merger {
public:
    Merger(Outline& outline, const Round& round, const UserTerm& user, std::vector<Meeting>& meetings)
        : outline_(outline), round_(round), user_(user), meetings_(meetings), rivals_(outline.input().edges.size()) {}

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
    void noteRival(const Candidate& candidate) {
        constexpr double offCentre = 0.1;  // A candidate for only one end of an edge leaves room for another.
        for (int side = 0; side < 2; ++side)
            if (std::abs(candidate.along[side] - 0.5) < offCentre)
                rivals_[candidate.edges[side]].add(candidate.score,
                                                   outline_.input().edges[candidate.edges[1 - side]].border);
    }

    /// Falls as the gap nears the limit, and as another border fits nearly as well.
    double confidenceOf(int a, int b, const Match& match) const {
        const double rival = std::min(rivals_[outline_.stretches()[a].edge].against(outline_.edgeOf(b).border),
                                      rivals_[outline_.stretches()[b].edge].against(outline_.edgeOf(a).border));
        const double lead = match.score < rival ? 1 - std::sqrt(match.score / rival) : 0;
        const double reach = 2 * round_.rules.tolerance;
        return lead * (reach > 0 ? 1 - std::min(1.0, std::pow(match.width() / reach, 2)) / 2 : 1);
    }

    Fate fateOf(int a, int b, const Match& match) const {
        if (match.obstacle == Obstacle::OneSided) return Fate::OneSided;
        if (user_.overrides.empty()) return Fate::Merged;
        const auto& ids = outline_.input().borders;
        const BorderPair pair = bordersOf(outline_, a, b);
        auto says = [&](DecisionKind kind, Action action) {
            return user_.overrides.says(idBetween(kind, ids[pair.first], ids[pair.second]), action);
        };
        if (says(DecisionKind::Seam, Action::Separate)) return Fate::Separated;
        return match.splits() && says(DecisionKind::TJoint, Action::Leave) ? Fate::LeftWhole : Fate::Merged;
    }

    void consider(Candidate candidate) {
        const int a = outline_.stretchAt(candidate.edges[0], candidate.along[0]);
        const int b = outline_.stretchAt(candidate.edges[1], candidate.along[1]);
        if (a == b || !outline_.stretches()[a].isOpen() || !outline_.stretches()[b].isOpen()) return;
        const Match match = matchOf(outline_, a, b, candidate.turned, round_.rules);
        obstacle_ = std::max(obstacle_, match.obstacle);
        if (match.obstacle != Obstacle::None && match.obstacle != Obstacle::OneSided) return;
        if (match.score > candidate.score) {
            candidate.score = match.score;
            heap_.push(candidate);
            return;
        }

        Meeting meeting{fateOf(a, b, match),       {a, b},          match.width(), match.length,
                        confidenceOf(a, b, match), candidate.forced};
        for (const Match::End& end : match.ends)
            if (end.joint > Joint::Merge)
                meeting.joints.push_back({end.place + end.gap * (end.joint == Joint::SplitFirst ? -1 : 1), end.place});
        if (meeting.fate == Fate::Merged) meeting.stretches = merge(a, b, candidate.turned, match);
        meetings_.push_back(std::move(meeting));
    }

    /// Cuts a stretch down to `range`. \returns what is left.
    int trim(int stretch, const std::array<double, 2>& range) {
        if (range[1] < 1) outline_.split(stretch, range[1]);
        return range[0] > 0 ? outline_.split(stretch, range[0] / range[1]) : stretch;
    }

    std::array<int, 2> merge(int a, int b, bool turned, const Match& match) {
        a = trim(a, mergedRange(match, 0, turned));
        b = trim(b, mergedRange(match, 1, turned));
        const std::array followers = {outline_.partner(2 * a), outline_.partner(2 * a + 1),
                                      outline_.partner(2 * b + (turned ? 0 : 1)),
                                      outline_.partner(2 * b + (turned ? 1 : 0))};
        outline_.merge(a, b, turned, {match.ends[0].place, match.ends[1].place});
        // The stretches that now meet at either end score better than they did.
        for (const int end : followers) {
            const int other = outline_.partner(end);
            if (end > other || end / 2 == other / 2 || !outline_.stretches()[end / 2].isOpen()) continue;
            if (const auto next = candidateOf(outline_, round_, user_, end / 2, other / 2, end % 2 == other % 2))
                heap_.push(*next);
        }
        return {a, b};
    }

    Outline& outline_;
    const Round& round_;
    const UserTerm& user_;
    std::vector<Meeting>& meetings_;
    std::vector<Rivals> rivals_;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> heap_;
    Obstacle obstacle_ = Obstacle::TooFar;
};

}  // namespace

std::vector<Candidate> findCandidates(const Outline& outline, const Round& round, const UserTerm& user) {
    if (round.stretches.empty()) return {};
    const std::vector<int> open = outline.openStretches();
    std::vector<bool> starts(outline.stretches().size());
    for (const int stretch : round.stretches) starts[stretch] = true;
    std::vector<Box> boxes(open.size());
    for (size_t i = 0; i < open.size(); ++i)
        for (int k = 0; k < 2; ++k) boxes[i].add(outline.positionAt(2 * open[i] + k));
    const BoxTree tree(boxes);
    auto candidates = collect<Candidate>(int(open.size()), 512, [&](int i, std::vector<Candidate>& found) {
        const int a = open[i];
        if (!starts[a]) return;
        tree.forEachOverlap(boxes[i].grown(2 * round.rules.tolerance), [&](int j) {
            const int b = open[j];
            if (starts[b] && b <= a) return;
            for (const bool turned : {false, true})
                if (const auto candidate = candidateOf(outline, round, user, a, b, turned)) found.push_back(*candidate);
        });
    });
    tbb::parallel_sort(candidates, std::greater());
    return candidates;
}

Obstacle runRound(Outline& outline, const Round& round, const UserTerm& user, std::span<const Candidate> candidates,
                  std::vector<Meeting>& meetings, const Message_ProgressScope& progress) {
    return Merger(outline, round, user, meetings).run(candidates, progress);
}

}  // namespace brepair::stitching

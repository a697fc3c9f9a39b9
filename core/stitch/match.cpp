#include "core/stitch/outline.h"
#include "core/stitch/score.h"

namespace brepair::stitching {
namespace {

using Joint = Match::Joint;

/// Ends that are offset along the edges by less than this share of the shorter one are the same vertex.
constexpr double sameVertexShare = 0.3;
/// At a corner the neighbours part, however good the match. Their error counts up to this many times the pair's own.
constexpr double neighbourCap = 6;
/// A split must cut the squared gap by this factor to beat a match of whole edges.
constexpr double splitPenalty = 3;
/// More than the factor of 2 between a square and a smooth join, so that bodies that touch are not joined crosswise.
constexpr double turnPenalty = 2.5;

class Pair {
public:
    Pair(const Outline& outline, int a, int b, bool turned, const MatchRules& rules)
        : outline_(outline), rules_(rules), turned_(turned), reach_(2 * rules.tolerance) {
        for (int k = 0; k < 2; ++k) ends_[k] = {2 * a + k, 2 * b + (turned ? k : 1 - k)};
        for (int side = 0; side < 2; ++side) {
            runs_[side] = at(1, side) - at(0, side);
            lengths_[side] = norm(runs_[side]);
        }
        aligned_ = dot(runs_[0], runs_[1]) > alignedCosine * lengths_[0] * lengths_[1];
    }

    Match match() const {
        Match match;
        // Edges shorter than the gap point anywhere; only a seam that has already reached them can vouch for them.
        // Two of one border would fold it up on itself.
        const bool vouchedFor =
            edge(0).border != edge(1).border ? isShared(0) || isShared(1) : isShared(0) && isShared(1);
        if (!aligned_ && !vouchedFor) return {Obstacle::TooFar};
        for (int k = 0; k < 2; ++k)
            if (const Obstacle obstacle = planEnd(k, match.ends[k]); obstacle != Obstacle::None) return {obstacle};

        const Vec3 merged = match.ends[1].place - match.ends[0].place;
        match.length = norm(merged);
        match.width = std::max(norm(match.ends[0].gap), norm(match.ends[1].gap));
        if (match.splits() && !overlaps(match)) return {Obstacle::TooFar};
        if (addsDoubtfulHandle(match)) return {Obstacle::TooFar};
        if (!isShared(0) || !isShared(1)) match.score = score(match);
        return match;
    }

private:
    const Vec3& at(int k, int side) const { return outline_.positionAt(ends_[k][side]); }
    int point(int k, int side) const { return outline_.pointAt(ends_[k][side]); }
    int stretch(int side) const { return ends_[0][side] / 2; }
    const BorderEdge& edge(int side) const { return outline_.edgeOf(stretch(side)); }
    bool isShared(int k) const { return outline_.partner(ends_[k][0]) == ends_[k][1]; }
    /// The far end of the stretch that follows at end k.
    const Vec3& beyond(int k, int side) const { return outline_.positionAt(outline_.partner(ends_[k][side]) ^ 1); }

    Obstacle planEnd(int k, Match::End& end) const {
        end.gap = outline_.home(point(k, 1)) - outline_.home(point(k, 0));
        if (isShared(k)) {
            end.joint = Joint::Shared;
            end.place = at(k, 0);
            return Obstacle::None;
        }
        const Vec3 offset = at(k, 0) - at(k, 1);
        const double apart = norm(offset);
        const double overhang = dot(offset, unit(runs_[0] + runs_[1])) * (k == 0 ? -1 : 1);
        const int longer = overhang > 0 ? 0 : 1;

        const bool joined = apart <= reach_ && outline_.areJoined(point(k, 0), point(k, 1));
        const auto place = apart <= reach_ && !joined
                               ? outline_.meetingPlace(point(k, 0), point(k, 1), rules_.tolerance)
                               : std::nullopt;
        const bool splitIsCloser = 2 * overhang * overhang > apart * apart;
        const bool otherVertex = std::abs(overhang) > sameVertexShare * std::min(lengths_[0], lengths_[1]) ||
                                 distance(beyond(k, 1 - longer), at(k, longer)) < apart / 2;
        Obstacle obstacle = joined ? Obstacle::Collapse : Obstacle::TooFar;
        if (aligned_ && (!place || (splitIsCloser && otherVertex))) {
            const Obstacle againstSplit = planSplit(k, longer, end);
            if (againstSplit == Obstacle::None) return againstSplit;
            obstacle = std::max(obstacle, againstSplit);
        }
        if (!place) return obstacle;
        end.place = *place;
        return Obstacle::None;
    }

    /// Cuts the stretch of `side` where the other one ends.
    Obstacle planSplit(int k, int side, Match::End& end) const {
        const Vec3& vertex = at(k, 1 - side);
        const int cut = stretch(side);
        const Vec3& start = outline_.positionAt(2 * cut);
        const Vec3 run = outline_.positionAt(2 * cut + 1) - start;
        const double along = dot(vertex - start, run) / dot(run, run);
        const Vec3 gap = vertex - start - run * along;
        // A sliver shorter than the gap is wide would only stand across the seam.
        const double margin = std::max(norm(gap) / 2, equalGapShare * equalGapShare * reach_) / lengths_[side];
        if (along <= margin || along >= 1 - margin || norm(gap) > reach_) return Obstacle::TooFar;
        if (edge(side).apex >= 0 && outline_.inOneBucket(edge(side).apex, point(k, 1 - side)))
            return Obstacle::Collapse;
        const auto place = outline_.meetingPlace(point(k, 1 - side), cut, along, rules_.tolerance);
        if (!place) return Obstacle::TooFar;
        end = {side == 0 ? Joint::SplitFirst : Joint::SplitSecond, along, *place, side == 0 ? gap : gap * -1};
        return Obstacle::None;
    }

    /// Whether the splits leave a part of each stretch, and more of it than edges that only meet tip to tip have.
    bool overlaps(const Match& match) const {
        const auto& [first, last] = match.ends;
        if (first.joint == last.joint && (first.along < last.along) != (first.joint == Joint::SplitFirst || turned_))
            return false;
        const double least = isShared(0) || isShared(1) ? 0 : std::min({reach_, lengths_[0] / 2, lengths_[1] / 2});
        return dot(last.place - first.place, unit(runs_[0] + runs_[1])) > least;
    }

    /// A new seam within one surface may give it a handle, and an edge shorter than its gap is no evidence for that.
    bool addsDoubtfulHandle(const Match& match) const {
        const ParitySets& components = outline_.sides();
        return !isShared(0) && !isShared(1) && match.length < match.width &&
               components.find(edge(0).component).id == components.find(edge(1).component).id;
    }

    /// The mean squared gap between the edges that follow at end k, over the length of the shorter.
    double neighbourError(int k, const Match::End& end) const {
        if (end.joint == Joint::Shared) return 0;
        const Vec3 first = end.joint == Joint::SplitFirst ? at(k, 0) - end.place : beyond(k, 0) - at(k, 0);
        const Vec3 second = end.joint == Joint::SplitSecond ? at(k, 1) - end.place : beyond(k, 1) - at(k, 1);
        const double length = std::min(norm(first), norm(second));
        return meanSquare(end.gap, end.gap + (unit(second) - unit(first)) * length);
    }

    /// The direction into the surface, shortened where the surface is too narrow for it to be trusted.
    Vec3 inward(int side, double gap) const {
        const double depth = std::max(norm(edge(side).inward), 2 * gap);
        return depth > 0 ? edge(side).inward / depth : Vec3();
    }

    double score(const Match& match) const {
        const double least = std::pow(equalGapShare * reach_, 2);
        const double own = meanSquare(match.ends[0].gap, match.ends[1].gap) + least;
        double error = own;
        for (int k = 0; k < 2; ++k) error += std::min(neighbourError(k, match.ends[k]), neighbourCap * own) / 2;

        const double fold = dot(inward(0, match.width), inward(1, match.width));
        const double penalty =
            (match.splits() ? splitPenalty : 1) * (turned_ && rules_.trustOrientation ? turnPenalty : 1);
        return penalty * adjacencyScore(error, match.length, reach_, fold);
    }

    const Outline& outline_;
    const MatchRules& rules_;
    bool turned_;
    double reach_;
    std::array<std::array<int, 2>, 2> ends_{};  ///< By end of the first stretch, then by stretch.
    std::array<Vec3, 2> runs_;
    std::array<double, 2> lengths_{};
    bool aligned_ = false;
};

}  // namespace

Match Outline::matchOf(const Pairing& pair, const MatchRules& rules) const {
    return Pair(*this, pair.stretches[0], pair.stretches[1], pair.turned, rules).match();
}

}  // namespace brepair::stitching

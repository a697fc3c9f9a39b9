#include "core/heal/candidates.h"

#include <algorithm>
#include <utility>

#include "core/heal/cracks.h"
#include "core/stitch/match.h"
#include "core/stitch/score.h"

namespace brepair::healing {
namespace {

/// Gaps below this share of the reach count as equal.
constexpr double equalGapShare = 1.0 / 64;

void rateConfidence(size_t rimCount, double reach, std::vector<Candidate>& candidates) {
    std::vector<std::vector<int>> ofRim(rimCount);
    for (int c = 0; c < int(candidates.size()); ++c)
        for (const int r : candidates[c].rims) ofRim[r].push_back(c);
    const double least = equalGapShare * reach;
    for (const auto& rivals : ofRim)
        for (const int c : rivals)
            for (const int rival : rivals)
                if (rival != c)
                    candidates[c].confidence =
                        std::clamp(1 - (candidates[c].gap + least) / (candidates[rival].gap + least), 0.0,
                                   candidates[c].confidence);
}

std::optional<TJoint> tJointOf(const Quilt& quilt, int r, int s, int end, double reach) {
    const Rim& rim = quilt.rims[r];
    const Rim& stem = quilt.rims[s];
    const Projection foot = project(rim, stem.end(end));
    const double run = rim.near(foot.t).run;
    if (foot.distance > reach || std::min(run, rim.length() - run) <= reach) return {};
    const Vec3 leaving = unit(stem.at(stem.along(end == 0 ? 0.01 : 0.99).t) - stem.end(end));
    if (std::abs(dot(leaving, foot.tangent)) < stitching::alignedCosine) return {};
    const double overlap = std::min(stem.length(), dot(leaving, foot.tangent) > 0 ? rim.length() - run : run);
    for (const double share : {0.45, 0.9}) {
        const double along = share * overlap / stem.length();
        if (project(rim, stem.at(stem.along(end == 0 ? along : 1 - along).t)).distance > reach) return {};
    }
    if (flankOneSheet(quilt, rim, foot.t, stem, end == 0 ? stem.first() : stem.last())) return {};
    return TJoint{r, foot.t, s, {stem.end(end), foot.point}};
}

}  // namespace

std::optional<Candidate> candidateOf(const Quilt& quilt, int a, int b, double reach) {
    const Rim& first = quilt.rims[a];
    const Rim& second = quilt.rims[b];
    const double cosine = dot(first.middle.tangent, second.middle.tangent);
    Candidate candidate{{a, b}, cosine < 0};
    const int start = candidate.opposed ? 1 : 0;
    Vec3 before = second.end(start) - first.end(0);
    const Vec3 atEnd = second.end(1 - start) - first.end(1);
    candidate.gap = std::max(norm(before), norm(atEnd));
    if (candidate.gap > reach || std::abs(cosine) < stitching::alignedCosine ||
        flankOneSheet(quilt, first, first.along(0.5).t, second, second.along(0.5).t))
        return {};

    const int links = std::clamp(int(std::max(first.stations.size(), second.stations.size())) - 1, 2, 8);
    double error = 0;
    for (int i = 1; i <= links; ++i) {
        const Vec3 point = first.at(first.along(double(i) / links).t);
        const Vec3 offset = i == links ? atEnd : project(second, point).point - point;
        candidate.gap = std::max(candidate.gap, norm(offset));
        if (candidate.gap > reach) return {};
        error += stitching::meanSquare(std::exchange(before, offset), offset) / links;
    }
    const double fold = dot(first.middle.inward, second.middle.inward);
    candidate.folded = fold > foldedCosine;
    candidate.score = stitching::adjacencyScore(error + std::pow(equalGapShare * reach, 2),
                                                std::min(first.length(), second.length()), reach, fold);
    return candidate;
}

std::vector<Candidate> findCandidates(const Quilt& quilt, double reach) {
    const std::vector<int> open = quilt.openRims();
    const BoxTree tree = treeOf(quilt, open);
    std::vector<Candidate> candidates;
    for (const int r : open) {
        const Vec3& middle = quilt.rims[r].middle.point;
        tree.forEachOverlap(Box{middle, middle}.grown(reach), [&](int i) {
            if (open[i] <= r) return;
            if (const auto candidate = candidateOf(quilt, r, open[i], reach)) candidates.push_back(*candidate);
        });
    }
    rateConfidence(quilt.rims.size(), reach, candidates);
    std::ranges::sort(candidates, {}, [](const Candidate& c) { return std::pair(c.score, c.rims); });
    return candidates;
}

std::vector<TJoint> findTJoints(const Quilt& quilt, double reach) {
    const std::vector<int> open = quilt.openRims();
    const BoxTree tree = treeOf(quilt, open);
    std::vector<TJoint> joints;
    for (const int stem : open) {
        for (int end = 0; end < 2; ++end) {
            const Vec3& point = quilt.rims[stem].end(end);
            tree.forEachOverlap(Box{point, point}.grown(reach), [&](int i) {
                if (open[i] == stem) return;
                if (const auto joint = tJointOf(quilt, open[i], stem, end, reach)) joints.push_back(*joint);
            });
        }
    }
    // From the far end of each rim, which then keeps its index for the cuts before.
    std::ranges::sort(joints, {}, [](const TJoint& joint) { return std::tuple(joint.rim, -joint.t, joint.stem); });
    return joints;
}

}  // namespace brepair::healing

#include "core/heal/chains.h"

#include <algorithm>
#include <utility>

#include "core/stitch/score.h"

namespace brepair::healing {
namespace {

std::optional<TJoint> tJointOf(const FaceSet& faceSet, int r, int s, int end, double reach) {
    const Coedge& coedge = faceSet.coedges[r];
    const Coedge& stem = faceSet.coedges[s];
    const Projection foot = project(coedge, stem.end(end));
    const double run = coedge.near(foot.t).run;
    if (foot.distance > reach || std::min(run, coedge.length() - run) <= reach) return {};
    const Vec3 leaving = unit(stem.at(stem.along(end == 0 ? 0.01 : 0.99).t) - stem.end(end));
    if (std::abs(dot(leaving, foot.tangent)) < stitching::alignedCosine) return {};
    const double overlap = std::min(stem.length(), dot(leaving, foot.tangent) > 0 ? coedge.length() - run : run);
    for (const double share : {0.45, 0.9}) {
        const double along = share * overlap / stem.length();
        if (project(coedge, stem.at(stem.along(end == 0 ? along : 1 - along).t)).distance > reach) return {};
    }
    if (flankOneFace(faceSet, coedge, foot.t, stem, end == 0 ? stem.first() : stem.last())) return {};
    return TJoint{r, foot.t, s, {stem.end(end), foot.point}};
}

}  // namespace

BoxTree treeOf(const FaceSet& faceSet, const std::vector<int>& coedges) {
    std::vector<Box> boxes;
    boxes.reserve(coedges.size());
    for (const int r : coedges) boxes.push_back(faceSet.coedges[r].box());
    return BoxTree(boxes);
}

bool flankOneFace(const FaceSet& faceSet, const Coedge& a, double atA, const Coedge& b, double atB) {
    if (a.face != b.face) return false;
    // Where a face closes on itself, the way from one coedge to the other through its parameters leads far round.
    constexpr double farRound = 5;
    const Face& face = faceSet.faces[a.face];
    const gp_XY from = a.near(atA).uv;
    const gp_XY to = b.near(atB).uv;
    return distance(face.at((from + to) / 2), face.at(from)) <=
           farRound * distance(face.at(from), face.at(to)) + closedGap;
}

stitching::Match chainMatchOf(const FaceSet& faceSet, const Coedge& first, const Coedge& second, bool opposed,
                              double reach) {
    using namespace stitching;
    if (dot(first.middle.tangent, second.middle.tangent) * (opposed ? -1 : 1) < alignedCosine)
        return {Obstacle::TooFar};
    Vec3 before = second.end(opposed ? 1 : 0) - first.end(0);
    const Vec3 atEnd = second.end(opposed ? 0 : 1) - first.end(1);
    Match match{.length = std::min(first.length(), second.length()), .width = std::max(norm(before), norm(atEnd))};
    if (match.width > reach || flankOneFace(faceSet, first, first.along(0.5).t, second, second.along(0.5).t))
        return {Obstacle::TooFar};

    const int links = std::clamp(int(std::max(first.stations.size(), second.stations.size())) - 1, 2, 8);
    double error = 0;
    for (int i = 1; i <= links; ++i) {
        const Vec3 point = first.at(first.along(double(i) / links).t);
        const Vec3 offset = i == links ? atEnd : project(second, point).point - point;
        match.width = std::max(match.width, norm(offset));
        if (match.width > reach) return {Obstacle::TooFar};
        error += meanSquare(std::exchange(before, offset), offset) / links;
    }
    match.score = adjacencyScore(error + std::pow(equalGapShare * reach, 2), match.length, reach,
                                 dot(first.middle.inward, second.middle.inward));
    return match;
}

std::vector<TJoint> findTJoints(const FaceSet& faceSet, double reach) {
    const std::vector<int> open = faceSet.openCoedges();
    const BoxTree tree = treeOf(faceSet, open);
    std::vector<TJoint> joints;
    for (const int stem : open) {
        for (int end = 0; end < 2; ++end) {
            const Vec3& point = faceSet.coedges[stem].end(end);
            tree.forEachOverlap(Box{point, point}.grown(reach), [&](int i) {
                if (open[i] == stem) return;
                if (const auto joint = tJointOf(faceSet, open[i], stem, end, reach)) joints.push_back(*joint);
            });
        }
    }
    std::ranges::sort(joints, {}, [](const TJoint& joint) { return std::tuple(joint.coedge, -joint.t, joint.stem); });
    return joints;
}

}  // namespace brepair::healing

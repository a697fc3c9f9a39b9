#include "core/heal/cracks.h"

#include <algorithm>

#include "core/stitch/match.h"
#include "core/stitch/stitch.h"

namespace brepair::healing {
namespace {

/// A crack is narrower than this share of the length of its rims.
constexpr double slenderness = 0.02;
/// A slit within one border is a crack if this share of its rims lie along others; a missing strip has only half.
constexpr double matchedShare = 0.75;

struct Across {
    int rim = none;
    double width = 0;
};

Across nearestAcross(const Quilt& quilt, const std::vector<int>& open, const BoxTree& tree, int r) {
    const Rim& rim = quilt.rims[r];
    const double widest = std::min(stitching::widestCrackShare * quilt.size, slenderness * rim.length());
    const Bearing& own = rim.middle;
    Across nearest{none, widest};
    tree.forEachAccepted(
        [&](const Box& box) { return box.squaredDistanceTo(own.point) < nearest.width * nearest.width; },
        [&](int i) {
            const Rim& other = quilt.rims[open[i]];
            if (open[i] == r) return;
            const Projection foot = project(other, own.point);
            if (foot.distance >= nearest.width || std::abs(dot(foot.tangent, own.tangent)) < stitching::alignedCosine ||
                dot(quilt.sheets[other.sheet].bearingAt(other, foot.t).inward, own.inward) > foldedCosine ||
                flankOneSheet(quilt, rim, rim.along(0.5).t, other, foot.t))
                return;
            nearest = {open[i], foot.distance};
        });
    if (nearest.rim == none) return nearest;
    // A face that has slid along the crack opens it only at the ends.
    const Rim& other = quilt.rims[nearest.rim];
    const int start = dot(own.tangent, other.middle.tangent) < 0 ? 1 : 0;
    const double atEnds = std::max(distance(rim.end(0), other.end(start)), distance(rim.end(1), other.end(1 - start)));
    if (atEnds < widest / 4) nearest.width = std::max(nearest.width, atEnds);
    return nearest;
}

}  // namespace

BoxTree treeOf(const Quilt& quilt, const std::vector<int>& rims) {
    std::vector<Box> boxes;
    boxes.reserve(rims.size());
    for (const int r : rims) boxes.push_back(quilt.rims[r].box());
    return BoxTree(boxes);
}

bool flankOneSheet(const Quilt& quilt, const Rim& a, double atA, const Rim& b, double atB) {
    if (a.sheet != b.sheet) return false;
    // Where a sheet closes on itself, the way from one rim to the other through its parameters leads far round.
    constexpr double farRound = 5;
    const Sheet& sheet = quilt.sheets[a.sheet];
    const gp_XY from = a.near(atA).uv;
    const gp_XY to = b.near(atB).uv;
    return distance(sheet.at((from + to) / 2), sheet.at(from)) <=
           farRound * distance(sheet.at(from), sheet.at(to)) + closedGap;
}

std::vector<double> measureCracks(const Quilt& quilt) {
    const std::vector<int> open = quilt.openRims();
    const BoxTree tree = treeOf(quilt, open);
    std::vector<double> widths;
    for (const std::vector<int>& border : quilt.openBorders()) {
        std::vector<Across> found;
        for (const int r : border)
            if (const Across across = nearestAcross(quilt, open, tree, r); across.rim != none) found.push_back(across);
        const bool slit = double(found.size()) >= matchedShare * double(border.size());
        for (const auto& [rim, width] : found)
            if (slit || !std::ranges::binary_search(border, rim)) widths.push_back(width);
    }
    std::ranges::sort(widths);
    return widths;
}

double reachFor(const std::vector<double>& cracks, double tried) {
    // Three times the upper quartile is five standard deviations of an error that is alike in all directions.
    constexpr double headroom = 3;
    const auto left = std::ranges::upper_bound(cracks, tried / 2);
    return left == cracks.end() ? 0 : headroom * *(left + (cracks.end() - left - 1) * 3 / 4);
}

}  // namespace brepair::healing

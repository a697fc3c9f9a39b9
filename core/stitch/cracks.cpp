#include <algorithm>

#include "core/stitch/gaps.h"
#include "core/stitch/outline.h"

namespace brepair::stitching {
namespace {

/// A slit within one loop is a crack only if it is narrower than this share of its edges; else facets are missing.
constexpr double slitShare = 0.15;
/// A hole of three edges that is flatter than this share of its perimeter is a T-joint, not a missing triangle.
constexpr double flatShare = 5e-5;
/// Surfaces that leave two borders at a cosine above this (25°) lie on each other, as the two sides of a wall do.
constexpr double foldedCosine = 0.9;

/// A gap is looked for no further than this many lengths of its edge; beyond, a finely divided rim would be searched
/// over and over, and its edges could not be told apart across such a gap anyway.
constexpr double searchLengths = 8;

struct Line {
    Vec3 start;
    Vec3 run;

    Line(const Outline& outline, int stretch)
        : start(outline.positionAt(2 * stretch)), run(outline.positionAt(2 * stretch + 1) - start) {}
    Vec3 at(double along) const { return start + run * along; }
    double project(const Vec3& p) const { return dot(p - start, run) / dot(run, run); }
};

/// How far the ends of the common part of two lines are apart. Ends that nearly meet count with their whole distance.
double widthOf(const Line& a, const Line& b) {
    constexpr double nearlyMeet = 3;  // Times the distance across.
    const double first = a.project(b.at(0));
    const double last = a.project(b.at(1));
    const std::array<double, 2> ends = {std::min(first, last), std::max(first, last)};
    double across = 0;
    for (const double end : ends) {
        const Vec3 p = a.at(std::clamp(end, 0.0, 1.0));
        across = std::max(across, distance(p, b.at(b.project(p))));
    }
    double width = across;
    for (int k = 0; k < 2; ++k) {
        const double apart = distance(a.at(k), b.at(first < last ? k : 1 - k));
        if (apart <= nearlyMeet * across) width = std::max(width, apart);
    }
    return width;
}

/// Whether `offset` from the edge leads across its own narrow surface, to the other side of that.
bool crossesOwnSurface(const BorderEdge& edge, const BorderEdge& other, const Vec3& offset) {
    if (edge.component != other.component) return false;
    const bool holdsApex = edge.apex == other.points[0] || edge.apex == other.points[1];
    const double depth = dot(offset, edge.inward);
    return depth > 0 && (holdsApex || depth > dot(edge.inward, edge.inward) / 2);
}

/// At how many of its sides the triangle that spans a loop of three stretches would lie on the surface.
int countFolds(const Outline& outline, const std::array<int, 3>& loop) {
    Vec3 centre;
    for (const int stretch : loop) centre += Line(outline, stretch).at(0.5) / 3;
    return int(std::ranges::count_if(loop, [&](int stretch) {
        const Line line(outline, stretch);
        const Vec3 toCentre = unit(across(centre - line.start, unit(line.run)));
        return dot(toCentre, unit(outline.edgeOf(stretch).inward)) > foldedCosine;
    }));
}

double lengthOf(const Outline& outline, int stretch) { return norm(Line(outline, stretch).run); }

/// `Box::huge` unless the gap of a stretch could be a crack.
double widthAt(const Outline& outline, const Loops& loops, int stretch) {
    const auto [across, width] = loops.gaps[stretch];
    if (across < 0) return Box::huge;
    const Vec3& first = outline.edgeOf(stretch).inward;
    const Vec3& second = outline.edgeOf(across).inward;
    const bool folded =
        dot(unit(first), unit(second)) > foldedCosine && std::min(norm(first), norm(second)) > 2 * width;
    const bool wideSlit = loops.loopOf[across] == loops.loopOf[stretch] &&
                          width > slitShare * std::max(lengthOf(outline, stretch), lengthOf(outline, across));
    return folded || wideSlit ? Box::huge : width;
}

}  // namespace

Vec3 Outline::middleOf(int stretch) const { return Line(*this, stretch).at(0.5); }

double Outline::widestCrackAt(int stretch) const { return searchLengths * lengthOf(*this, stretch); }

double Outline::squaredOffset(int stretch, int other, const Search& /*search*/) const {
    const Line a(*this, stretch);
    const Line b(*this, other);
    if (std::pow(dot(a.run, b.run), 2) <= std::pow(alignedCosine, 2) * dot(a.run, a.run) * dot(b.run, b.run))
        return Box::huge;
    const double along = b.project(a.at(0.5));
    const Vec3 offset = b.at(along) - a.at(0.5);
    if (along < 0 || along > 1 || crossesOwnSurface(edgeOf(stretch), edgeOf(other), offset)) return Box::huge;
    return dot(offset, offset);
}

double Outline::widthBetween(int stretch, int other, const Search& /*search*/) const {
    return widthOf(Line(*this, stretch), Line(*this, other));
}

double Outline::crackWidth(const Loops& loops, int loop) const {
    const std::vector<int>& members = loops.all[loop];
    std::vector<double> widths;
    widths.reserve(members.size());
    double perimeter = 0;
    for (const int stretch : members) {
        widths.push_back(widthAt(*this, loops, stretch));
        perimeter += lengthOf(*this, stretch);
    }
    const double width = quantile(widths, matchedShare);
    if (members.size() != 3 || width <= flatShare * perimeter)
        return width <= slenderness * perimeter ? width : Box::huge;
    // One triangle mends such a hole without moving anything, unless it would lie on its neighbours.
    const int folds = countFolds(*this, {members[0], members[1], members[2]});
    const double share = folds == 3 ? slenderness : slitShare / 2;
    return folds > 0 && width <= share * perimeter ? width : Box::huge;
}

std::vector<int> Outline::startsAmong(std::vector<int> cracked) const {
    // Where most borders are cracks the others are too, but for the holes in them.
    std::vector<int> open = openStretches();
    return 2 * cracked.size() > open.size() ? std::move(open) : std::move(cracked);
}

std::vector<int> Outline::lastStarts(double tolerance) const {
    std::vector<int> wide;
    for (const std::vector<int>& loop : openLoops()) {
        Box box;
        for (const int stretch : loop) box.add(positionAt(2 * stretch));
        auto isNear = [&](int stretch) { return distance(positionAt(2 * stretch), box.centre()) <= tolerance; };
        if (!std::ranges::all_of(loop, isNear)) wide.insert(wide.end(), loop.begin(), loop.end());
    }
    return wide;
}

}  // namespace brepair::stitching

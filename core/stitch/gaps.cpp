#include "core/stitch/gaps.h"

#include <algorithm>

#include "core/geometry/box_tree.h"
#include "core/geometry/collect.h"
#include "core/stitch/match.h"
#include "core/stitch/stitch.h"

namespace brepair::stitching {
namespace {

/// A loop is a crack if this share of its edges lie along others; a missing strip of facets has only half.
constexpr double matchedShare = 0.75;
/// And if the gap is below this share of its perimeter.
constexpr double perimeterShare = 0.02;
/// A slit within one loop is a crack only if it is narrower than this share of its edges; else facets are missing.
constexpr double slitShare = 0.15;
/// A hole of three edges that is flatter than this share of its perimeter is a T-joint, not a missing triangle.
constexpr double flatShare = 5e-5;
/// Surfaces that leave two borders at a cosine above this (25°) lie on each other, as the two sides of a wall do.
constexpr double foldedCosine = 0.9;
/// A round serves this share of the cracked loops; the rest, which may be holes, are surveyed again after it.
constexpr double servedShare = 0.9;
/// The tolerance over the typical gap. Gaps of twice the tolerance close, which takes in the tail of the cluster.
constexpr double headroom = 1.5;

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
double widthBetween(const Line& a, const Line& b) {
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

/// The loops of open stretches, each as indices into `open`.
std::vector<std::vector<int>> loopsOf(const Outline& outline, const std::vector<int>& open, std::vector<int>& loopOf) {
    std::vector<int> indexOf(outline.stretches().size());
    for (int i = 0; i < int(open.size()); ++i) indexOf[open[i]] = i;
    loopOf.assign(outline.stretches().size(), -1);
    std::vector<std::vector<int>> loops;
    for (const int first : open) {
        if (loopOf[first] >= 0) continue;
        loops.emplace_back();
        for (int end = 2 * first; loopOf[end / 2] < 0; end = outline.partner(end ^ 1)) {
            loopOf[end / 2] = int(loops.size()) - 1;
            loops.back().push_back(indexOf[end / 2]);
        }
    }
    return loops;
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

class Survey {
public:
    Survey(const Outline& outline, double size)
        : outline_(outline),
          open_(outline.openStretches()),
          gaps_(measureGaps(outline, open_, open_, widestCrackShare * size, searchLengths)),
          loops_(loopsOf(outline, open_, loopOf_)) {}

    GapSurvey result(double tried) const {
        GapSurvey survey;
        for (const Gap& gap : gaps_)
            if (gap.across >= 0) survey.widths.push_back(gap.width);
        std::vector<double> widths;
        for (const auto& loop : loops_) {
            const double width = crackWidth(loop);
            if (width == Box::huge || width <= tried) continue;
            widths.push_back(width);
            for (const int i : loop) survey.stretches.push_back(open_[i]);
        }
        if (widths.empty()) return survey;
        survey.tolerance = headroom * quantile(widths, servedShare);
        // Where most borders are cracks the others are too, but for the holes in them.
        if (2 * survey.stretches.size() > open_.size()) survey.stretches = open_;
        return survey;
    }

private:
    static double quantile(std::vector<double>& values, double share) {
        const auto chosen = values.begin() + long(std::ceil(share * double(values.size()))) - 1;
        std::nth_element(values.begin(), chosen, values.end());
        return *chosen;
    }

    double lengthOf(int stretch) const { return norm(Line(outline_, stretch).run); }

    /// `Box::huge` unless the gap of the stretch `open_[i]` could be a crack.
    double widthAt(int i) const {
        const auto [across, width] = gaps_[i];
        const int stretch = open_[i];
        if (across < 0) return Box::huge;
        const Vec3& first = outline_.edgeOf(stretch).inward;
        const Vec3& second = outline_.edgeOf(across).inward;
        const bool folded =
            dot(unit(first), unit(second)) > foldedCosine && std::min(norm(first), norm(second)) > 2 * width;
        const bool wideSlit =
            loopOf_[across] == loopOf_[stretch] && width > slitShare * std::max(lengthOf(stretch), lengthOf(across));
        return folded || wideSlit ? Box::huge : width;
    }

    /// The typical width of the crack along a loop; `Box::huge` if the loop is a hole.
    double crackWidth(const std::vector<int>& loop) const {
        std::vector<double> widths;
        double perimeter = 0;
        for (const int i : loop) {
            widths.push_back(widthAt(i));
            perimeter += lengthOf(open_[i]);
        }
        const double width = quantile(widths, matchedShare);
        if (loop.size() != 3 || width <= flatShare * perimeter)
            return width <= perimeterShare * perimeter ? width : Box::huge;
        // One triangle mends such a hole without moving anything, unless it would lie on its neighbours.
        const int folds = countFolds(outline_, {open_[loop[0]], open_[loop[1]], open_[loop[2]]});
        const double share = folds == 3 ? perimeterShare : slitShare / 2;
        return folds > 0 && width <= share * perimeter ? width : Box::huge;
    }

    const Outline& outline_;
    std::vector<int> open_;
    std::vector<Gap> gaps_;
    std::vector<int> loopOf_;
    std::vector<std::vector<int>> loops_;
};

}  // namespace

std::vector<Gap> measureGaps(const Outline& outline, std::span<const int> from, std::span<const int> to, double limit,
                             double lengths) {
    std::vector<Box> boxes(to.size());
    for (size_t i = 0; i < to.size(); ++i)
        for (int k = 0; k < 2; ++k) boxes[i].add(outline.positionAt(2 * to[i] + k));
    const BoxTree tree(boxes);

    return collect<Gap>(int(from.size()), 1024, [&](int i, std::vector<Gap>& gaps) {
        const Line line(outline, from[i]);
        const Vec3 middle = line.at(0.5);
        const double none = std::pow(std::min(limit, lengths * norm(line.run)), 2);
        const auto nearest = tree.nearest(middle, [&](int j) {
            const Line other(outline, to[j]);
            const bool aligned = std::pow(dot(line.run, other.run), 2) >
                                 std::pow(alignedCosine, 2) * dot(line.run, line.run) * dot(other.run, other.run);
            if (to[j] == from[i] || !aligned) return none;
            const double along = other.project(middle);
            const Vec3 offset = other.at(along) - middle;
            if (along < 0 || along > 1 || crossesOwnSurface(outline.edgeOf(from[i]), outline.edgeOf(to[j]), offset))
                return none;
            return std::min(none, dot(offset, offset));
        });
        gaps.emplace_back();
        if (nearest.squaredDistance < none)
            gaps.back() = {to[nearest.index], widthBetween(line, Line(outline, to[nearest.index]))};
    });
}

GapSurvey surveyGaps(const Outline& outline, double size, double tried) { return Survey(outline, size).result(tried); }

std::vector<int> stretchesOfWideLoops(const Outline& outline, double tolerance) {
    const std::vector<int> open = outline.openStretches();
    std::vector<int> loopOf;
    std::vector<int> wide;
    for (const std::vector<int>& loop : loopsOf(outline, open, loopOf)) {
        Box box;
        for (const int i : loop) box.add(outline.positionAt(2 * open[i]));
        auto isNear = [&](int i) { return distance(outline.positionAt(2 * open[i]), box.centre()) <= tolerance; };
        if (std::ranges::all_of(loop, isNear)) continue;
        for (const int i : loop) wide.push_back(open[i]);
    }
    return wide;
}

}  // namespace brepair::stitching

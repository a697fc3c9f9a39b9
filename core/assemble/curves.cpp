#include "core/assemble/curves.h"

#include <algorithm>

#include "core/geometry/interpolation.h"

namespace brepair {
namespace {

std::vector<double> chordLengths(const std::vector<Vec3>& points) {
    std::vector<double> lengths{0};
    for (size_t i = 1; i < points.size(); ++i) lengths.push_back(lengths.back() + distance(points[i - 1], points[i]));
    return lengths;
}

/// The guide points moved onto both surfaces. Of two that are much closer together than their neighbours one is left
/// out, as a spline through both would swing.
std::vector<Vec3> pointsOnBoth(const Course& course) {
    const auto& guide = course.guide;
    std::vector<Vec3> points{guide.front()};
    for (size_t i = 1; i + 1 < guide.size(); ++i) {
        const double before = distance(points.back(), guide[i]);
        const double after = distance(guide[i], guide[i + 1]);
        const double gap = gapAt(course.surfaces, guide[i]);
        const double crowded = i + 2 == guide.size() ? std::min(before, after) : before;
        if (crowded < std::max(0.05 * std::max(before, after), 10 * gap)) continue;
        points.push_back(meetingPoint(course.surfaces, guide[i], 0.3 * crowded, course.leverage));
    }
    points.push_back(guide.back());
    return points;
}

/// Halves each span that is much longer than one beside it, since a cubic carries the bend of short spans far into it.
void grade(const Course& course, std::vector<Vec3>& points) {
    constexpr double steepest = 3;
    for (size_t i = 1; i < points.size();) {
        const double length = distance(points[i - 1], points[i]);
        const bool before = i > 1 && length > steepest * distance(points[i - 2], points[i - 1]);
        const bool after = i + 1 < points.size() && length > steepest * distance(points[i], points[i + 1]);
        if (!before && !after) {
            ++i;
            continue;
        }
        const Vec3 middle =
            meetingPoint(course.surfaces, (points[i - 1] + points[i]) / 2, 0.2 * length, course.leverage);
        points.insert(points.begin() + std::ptrdiff_t(i), middle);
    }
}

/// Of a very dense course, such as a helix of many turns, the points from which to start refining.
std::vector<Vec3> thinned(std::vector<Vec3> points) {
    constexpr size_t dense = 400;
    constexpr double widestTurn = 6 * degree;
    constexpr size_t mostSkipped = 8;
    if (points.size() < dense) return points;
    std::vector<Vec3> kept{points.front()};
    for (size_t i = 1, last = 0; i + 2 < points.size(); ++i) {
        if (i - last < mostSkipped &&
            angleBetween(points[last + 1] - points[last], points[i + 1] - points[i]) < widestTurn)
            continue;
        kept.push_back(points[last = i]);
    }
    kept.push_back(points.back());
    return kept;
}

Arc splineAlong(const Course& course) {
    constexpr int rounds = 6;
    std::vector<Vec3> points = pointsOnBoth(course);
    if (course.loop && points.size() < 4) points = course.guide;
    points = thinned(std::move(points));
    grade(course, points);
    Arc best;
    for (int round = 0; round < rounds; ++round) {
        const std::vector<double> lengths = chordLengths(points);
        Arc arc{interpolate(points, lengths), 0, lengths.back()};
        std::vector<Vec3> denser{points.front()};
        for (size_t i = 1; i < points.size(); ++i) {
            const Vec3 middle = arc.at((lengths[i - 1] + lengths[i]) / 2);
            const double gap = gapAt(course.surfaces, middle);
            arc.gap = std::max(arc.gap, gap);
            if (i <= 2 ||
                i + 2 >= points.size())  // The error peaks off the middle where the spans are few or at an end.
                for (const double share : {0.2, 0.8})
                    arc.gap =
                        std::max(arc.gap, gapAt(course.surfaces, arc.at(std::lerp(lengths[i - 1], lengths[i], share))));
            const double atEnds = std::max(gapAt(course.surfaces, points[i - 1]), gapAt(course.surfaces, points[i]));
            if (gap > std::max(course.precision, 1.5 * atEnds)) {
                const Vec3 onBoth =
                    meetingPoint(course.surfaces, middle, 0.3 * (lengths[i] - lengths[i - 1]), course.leverage);
                if (gapAt(course.surfaces, onBoth) < 0.7 * gap) denser.push_back(onBoth);
            }
            denser.push_back(points[i]);
        }
        if (best.curve.IsNull() || arc.gap < best.gap) best = arc;
        if (denser.size() == points.size()) break;
        points = std::move(denser);
    }
    return best;
}

}  // namespace

Arc intersectionAlong(const Course& course) {
    const auto conic = conicAlong(course);
    if (conic && conic->gap <= 2 * course.precision) return *conic;
    const Arc spline = splineAlong(course);
    return conic && conic->gap <= 2 * spline.gap + 2 * course.precision ? *conic : spline;
}

}  // namespace brepair

#include "core/recognize/outline_fit.h"

#include <algorithm>
#include <optional>

#include "core/geometry/box.h"
#include "core/geometry/linear.h"
#include "core/geometry/surface_fit.h"
#include "core/geometry/triangle.h"

namespace brepair {
namespace {

/// A line, and the run of the course that it stands for. The numbers go on past the end of the course.
struct Side {
    int first = 0, last = 0;
    Vec3 point, direction;

    double offsetOf(const Vec3& other) const { return cross(direction, other - point).Z(); }
    Vec3 footOf(const Vec3& other) const { return point + direction * dot(other - point, direction); }
    void fitTo(std::span<const Vec3> points, const Vec3& onwards) {
        point = centroidOf(points);
        Scatter scatter;
        for (const Vec3& own : points) scatter.add(own - point);
        const Vec3 along = principalAxesOf(scatter).directions[2];
        direction = dot(along, onwards) < 0 ? along.Reversed() : along;
    }
};

double distanceToCorner(const Vec3& point, const Vec3& before, const Corner& corner, const Vec3& after) {
    const auto [start, middle, end] = arcOf(before, corner, after);
    if (corner.radius > 0 && dot(point - start, corner.point - start) > 0 && dot(point - end, corner.point - end) > 0)
        return std::abs(distance(point, middle + unit(middle - corner.point) * corner.radius) - corner.radius);
    return std::min(distance(point, nearestOnSegment(point, before, start)),
                    distance(point, nearestOnSegment(point, end, after)));
}

class OutlineFitter {
public:
    OutlineFitter(std::span<const Vec3> course, double tolerance) : course_(course), tolerance_(tolerance) {
        const int count = int(course.size());
        auto furthestFrom = [&](int from) {
            return int(std::ranges::max_element(course, {}, [&](const Vec3& p) { return distance(p, at(from)); }) -
                       course.begin());
        };
        const int start = furthestFrom(0);
        const int half = start + (furthestFrom(start) - start + count) % count;
        divide(start, half);
        divide(half, start + count);
    }

    /// Takes away sides for as long as the corner that is left, or one side for two, follows the course.
    void simplify() {
        while (sides_.size() > 3) {
            std::tuple best(tolerance_, -1, false);
            for (int s = 0; s < int(sides_.size()); ++s) {
                best = std::min(best, std::tuple(missOf(joined(s)), s, true));
                if (const auto corner = cornerOf(side(s - 1), side(s + 1)))
                    best = std::min(best, std::tuple(corner->miss, s, false));
            }
            const auto [miss, s, joins] = best;
            if (s < 0) return;
            if (joins) sides_[s] = joined(s);
            sides_.erase(sides_.begin() + (s + int(joins)) % std::ssize(sides_));
        }
    }

    void settle(std::span<const Vec3> cloud) {
        for (Side& own : sides_) {
            const double length = distance(at(own.first), at(own.last));
            std::vector<Vec3> near;
            for (const Vec3& point : cloud)
                if (std::abs(own.offsetOf(point)) < tolerance_ &&
                    std::abs(dot(point - own.point, own.direction)) < length / 2 - tolerance_)
                    near.push_back(point);
            if (length > 8 * tolerance_ && std::ssize(near) > own.last - own.first) own.fitTo(near, own.direction);
            constexpr double widestSnap = 10 * degree;
            for (const Vec3& way : {Vec3(1, 0, 0), Vec3(-1, 0, 0), Vec3(0, 1, 0), Vec3(0, -1, 0)})
                if (angleBetween(way, own.direction) < std::min(2 * tolerance_ / length, widestSnap))
                    own.direction = way;
        }
    }

    std::vector<Corner> corners(double leastRadius) const {
        std::vector<Corner> corners;
        for (int s = 0; s < int(sides_.size()); ++s) {
            const Side a = side(s - 1);
            const Side& b = sides_[s];
            if (const auto made = cornerOf(a, b); made && made->miss < std::max(3 * tolerance_, leastRadius)) {
                corners.push_back({made->corner.point, made->corner.radius < leastRadius ? 0 : made->corner.radius});
            } else {
                // The sides pass each other, so a short one leads across.
                corners.push_back({a.footOf(at(a.last - 1))});
                corners.push_back({b.footOf(at(b.first + 1))});
            }
        }
        shrinkToFit(corners);
        return corners;
    }

private:
    struct Fitted {
        Corner corner;
        double miss = 0;
    };

    const Vec3& at(int index) const { return course_[(index + 2 * course_.size()) % course_.size()]; }

    /// Likewise before the first and after the last.
    Side side(int index) const {
        const int count = int(sides_.size());
        Side own = sides_[(index + count) % count];
        const int shift = int(course_.size()) * (index < 0 ? -1 : index >= count ? 1 : 0);
        own.first += shift;
        own.last += shift;
        return own;
    }

    Side sideOver(int first, int last) const {
        std::vector<Vec3> points;
        for (int i = first; i <= last; ++i) points.push_back(at(i));
        Side made{first, last};
        made.fitTo(points, at(last) - at(first));
        return made;
    }

    Side joined(int index) const { return sideOver(side(index).first, side(index + 1).last); }

    double missOf(const Side& own) const {
        double miss = 0;
        for (int i = own.first; i <= own.last; ++i) miss = std::max(miss, std::abs(own.offsetOf(at(i))));
        // Around the end of a thin wall, both its sides are near one line.
        const double walked = (own.last - own.first) * distance(at(0), at(1));
        return distance(at(own.first), at(own.last)) < 0.8 * walked ? Box::huge : miss;
    }

    /// After Douglas and Peucker, and finer than need be.
    void divide(int first, int last) {
        std::pair worst(tolerance_ / 2, -1);
        for (int i = first + 1; i < last; ++i)
            worst = std::max(worst, std::pair(distance(at(i), nearestOnSegment(at(i), at(first), at(last))), i));
        if (worst.first <= tolerance_ / 2) return sides_.push_back(sideOver(first, last));
        divide(first, worst.second);
        divide(worst.second, last);
    }

    /// The best rounding of the corner between two sides, judged from the middle of one to that of the other.
    std::optional<Fitted> cornerOf(const Side& a, const Side& b) const {
        constexpr int trials = 24;
        const double sine = cross(a.direction, b.direction).Z();
        if (std::abs(sine) < 1e-3) return {};
        const Vec3 point = a.point + a.direction * (b.offsetOf(a.point) / sine);
        const Vec3 before = a.footOf(at(a.first));
        const Vec3 after = b.footOf(at(b.last));
        const double room = std::min(dot(point - before, a.direction), dot(after - point, b.direction));
        if (room <= 0) return {};
        const double widest = room / std::tan(angleBetween(a.direction, b.direction) / 2);
        Fitted best;
        double least = Box::huge;
        for (int trial = 0; trial < trials; ++trial) {
            Fitted tried{{point, widest * std::pow(double(trial) / trials, 2)}};
            double squares = 0;
            for (int i = (a.first + a.last) / 2; i <= (b.first + b.last + 1) / 2; ++i) {
                const double miss = distanceToCorner(at(i), before, tried.corner, after);
                squares += miss * miss;
                tried.miss = std::max(tried.miss, miss);
            }
            // A tip may stand out where no point of the course objects.
            const Vec3 tip = arcOf(before, tried.corner, after)[1];
            double proud = Box::huge;
            for (int i = a.first; i <= b.last; ++i) proud = std::min(proud, distance(tip, at(i)));
            tried.miss = std::max(tried.miss, proud / 2);
            if (squares + proud * proud >= least) continue;
            least = squares + proud * proud;
            best = tried;
        }
        return best;
    }

    /// Leaves some of each side straight.
    static void shrinkToFit(std::vector<Corner>& corners) {
        constexpr double roundedShare = 0.9;
        const size_t count = corners.size();
        auto reachOf = [&](size_t c) {
            const Corner& own = corners[c % count];
            return distance(own.point,
                            arcOf(corners[(c + count - 1) % count].point, own, corners[(c + 1) % count].point)[0]);
        };
        for (size_t c = 0; c < count; ++c) {
            Corner& next = corners[(c + 1) % count];
            const double share = roundedShare * distance(corners[c].point, next.point) / (reachOf(c) + reachOf(c + 1));
            if (!(share < 1)) continue;
            corners[c].radius *= share;
            next.radius *= share;
        }
    }

    std::span<const Vec3> course_;
    double tolerance_;
    std::vector<Side> sides_;
};

}  // namespace

std::array<Vec3, 3> arcOf(const Vec3& before, const Corner& corner, const Vec3& after) {
    const Vec3 back = unit(before - corner.point);
    const Vec3 on = unit(after - corner.point);
    const double half = angleBetween(back, on) / 2;
    if (corner.radius == 0 || half == 0) return {corner.point, corner.point, corner.point};
    const double reach = corner.radius / std::tan(half);
    return {corner.point + back * reach,
            corner.point + unit(back + on) * (corner.radius / std::sin(half) - corner.radius),
            corner.point + on * reach};
}

std::vector<Corner> fitOutline(std::span<const Vec3> course, std::span<const Vec3> cloud, double tolerance,
                               double leastRadius) {
    OutlineFitter fitter(course, tolerance);
    fitter.simplify();
    fitter.settle(cloud);
    return fitter.corners(leastRadius);
}

}  // namespace brepair

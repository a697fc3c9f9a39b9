#include "core/assemble/grazes.h"

#include <algorithm>

#include "core/geometry/box.h"
#include "core/geometry/interpolation.h"

namespace brepair {
namespace {

using Edge = Wireframe::Edge;

constexpr double clearance = 0.6 * Layout::unnoticedGap;

/// The parameter of the nearest point of an arc.
double parameterOf(const Arc& arc, const Vec3& point) {
    double t = std::ranges::min(arc.stations(), {}, [&](double s) { return squaredDistance(arc.at(s), point); });
    for (int step = 0; step < 8; ++step) {
        const Vec3 velocity = arc.curve->DN(t, 1).XYZ();
        t += dot(point - arc.at(t), velocity) / (dot(velocity, velocity) + 1e-30);
        if (arc.curve->IsPeriodic() && arc.last - arc.first > 2 * pi - 1e-9)
            t -= 2 * pi * std::floor((t - arc.first) / (2 * pi));
        t = std::clamp(t, arc.first, arc.last);
    }
    return t;
}

int nearestEdge(const Wireframe& wireframe, int patch, int border, const Vec3& point) {
    int nearest = Layout::none;
    double least = Box::huge;
    for (const int e : wireframe.edgesOfPatch[patch]) {
        const Arc& arc = wireframe.edges[e].arc;
        if (wireframe.edges[e].border != border || arc.curve.IsNull()) continue;
        const double away = distance(arc.at(parameterOf(arc, point)), point);
        if (away < least) nearest = e;
        least = std::min(least, away);
    }
    return nearest;
}

/// An edge as it runs beside another that stays.
class Passage {
public:
    Passage(const Edge& moving, const Edge& staying, int patch, const Surface& surface)
        : moving_(moving), staying_(staying), patch_(patch), surface_(surface) {}

    /// The piece to put in place of a stretch of the moving edge, with that stretch's parameters.
    std::optional<Arc> detourAt(const Vec3& crossing, double tolerance) {
        const double start = parameterOf(moving_.arc, crossing);
        const std::array walks{walk(start, -1, tolerance), walk(start, 1, tolerance)};
        // Where they are furthest apart, each is on its proper side of the other.
        double furthest = 0;
        for (const auto& steps : walks)
            for (const double t : steps) furthest = std::max(furthest, stanceAt(t).offset, byMagnitude);
        // Two that never part are the sides of a sliver, which has to lie between them.
        side_ = std::abs(furthest) > tolerance ? std::copysign(1, furthest) : staying_.left == patch_ ? 1 : -1;
        const auto first = clearPoint(walks[0], moving_.from);
        const auto last = clearPoint(walks[1], moving_.to);
        if (!first || !last || distance(moving_.arc.at(first->first), moving_.arc.at(last->first)) < clearance)
            return {};

        constexpr int parts = 8;
        std::vector<double> parameters;
        std::vector<Vec3> points;
        for (int i = 0; i <= parts; ++i) {
            const double share = double(i) / parts;
            const Stance stance = stanceAt(parameters.emplace_back(std::lerp(first->first, last->first, share)));
            const double offset = side_ * std::lerp(first->second, last->second, share);
            if (std::abs(offset - stance.offset) > tolerance) return {};
            points.push_back(moving_.arc.at(parameters.back()) + stance.across * (offset - stance.offset));
        }
        return Arc{interpolate(points, parameters), first->first, last->first};
    }

private:
    struct Stance {
        Vec3 across;  ///< On the surface, square to the edge that stays.
        double offset = 0;
    };

    static bool byMagnitude(double a, double b) { return std::abs(a) < std::abs(b); }

    Stance stanceAt(double t) const {
        const Vec3 point = moving_.arc.at(t);
        const double s = parameterOf(staying_.arc, point);
        const Vec3 across = unit(cross(footOn(surface_, point).normal, staying_.arc.curve->DN(s, 1).XYZ()));
        return {across, dot(point - staying_.arc.at(s), across)};
    }

    /// Parameters in ever longer steps, until the edges have parted or the moving one ends.
    std::vector<double> walk(double start, double direction, double tolerance) const {
        const Arc& arc = moving_.arc;
        const double end = moving_.from == Layout::none ? start + direction * pi / 2
                           : direction < 0              ? arc.first
                                                        : arc.last;
        std::vector<double> steps{start};
        for (double reach = clearance / arc.curve->DN(start, 1).Magnitude(); steps.back() != end; reach *= 1.5) {
            steps.push_back(reach < std::abs(end - start) ? start + direction * reach : end);
            if (std::abs(stanceAt(steps.back()).offset) > 2 * tolerance) break;
        }
        return steps;
    }

    /// The first place of a walk at which the moving edge is clear or meets the other in a vertex, and its clearance.
    std::optional<std::pair<double, double>> clearPoint(const std::vector<double>& steps, int vertex) const {
        auto isClear = [&](double t) { return side_ * stanceAt(t).offset >= clearance; };
        const auto clear = std::find_if(steps.begin() + 1, steps.end(), isClear);
        if (clear == steps.end()) {
            const bool atEnd = steps.back() == moving_.arc.first || steps.back() == moving_.arc.last;
            if (vertex == Layout::none || !atEnd) return {};
            if (vertex == staying_.from || vertex == staying_.to) return std::pair(steps.back(), 0.0);
            return std::pair(steps.back(), clearance);
        }
        double near = *(clear - 1);
        double far = *clear;
        for (int halving = 0; halving < 12; ++halving) {
            const double middle = (near + far) / 2;
            (isClear(middle) ? far : near) = middle;
        }
        return std::pair(far, side_ * stanceAt(far).offset);
    }

    const Edge& moving_;
    const Edge& staying_;
    int patch_;
    const Surface& surface_;
    double side_ = 1;
};

}  // namespace

void clearGrazes(const Layout& layout, Wireframe& wireframe) {
    for (const Layout::Graze& graze : layout.grazes) {
        const int moving = nearestEdge(wireframe, graze.patch, graze.moving, graze.point);
        const int staying = nearestEdge(wireframe, graze.patch, graze.staying, graze.point);
        if (moving == Layout::none || staying == Layout::none) continue;
        Passage passage(wireframe.edges[moving], wireframe.edges[staying], graze.patch,
                        layout.patches[graze.patch].surface);
        const auto detour = passage.detourAt(graze.point, layout.tolerance);
        if (detour) wireframe.replace(moving, *detour);
    }
}

}  // namespace brepair

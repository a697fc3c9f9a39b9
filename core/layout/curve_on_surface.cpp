#include "core/layout/curve_on_surface.h"

#include <algorithm>

#include "core/geometry/triangle.h"

namespace brepair {
namespace {

/// The height of an arc of 15° over its chord, as a share of that.
constexpr double sagShare = 0.033;

Station interpolated(const std::vector<Station>& stations, double Station::*key, double value) {
    const auto after = std::lower_bound(stations.begin() + 1, stations.end() - 1, value,
                                        [key](const Station& station, double v) { return station.*key < v; });
    const Station& a = *(after - 1);
    const Station& b = *after;
    const double share = b.*key > a.*key ? std::clamp((value - a.*key) / (b.*key - a.*key), 0.0, 1.0) : 0;
    return {std::lerp(a.t, b.t, share), a.point + (b.point - a.point) * share, a.uv + (b.uv - a.uv) * share,
            std::lerp(a.run, b.run, share)};
}

void subdivide(const Geom_Curve& curve, const Station& to, int depth, std::vector<Station>& stations) {
    const Station from = stations.back();
    Station middle{(from.t + to.t) / 2};
    middle.point = curve.Value(middle.t).XYZ();
    const double sag = distance(middle.point, nearestOnSegment(middle.point, from.point, to.point));
    if (depth == 0 || sag <= sagShare * distance(from.point, to.point) + exactGap) return stations.push_back(to);
    subdivide(curve, middle, depth - 1, stations);
    subdivide(curve, to, depth - 1, stations);
}

}  // namespace

gp_XY CurveOnSurface::on(const Geom_Surface& surface, double t) const {
    if (pcurve.IsNull()) return locateOn(surface, at(t), near(t).uv);
    return pcurve->Value(std::lerp(span[0], span[1], (t - first()) / (last() - first()))).XY();
}

Station CurveOnSurface::near(double t) const { return interpolated(stations, &Station::t, t); }

Station CurveOnSurface::along(double share) const { return interpolated(stations, &Station::run, share * length()); }

Box CurveOnSurface::box() const {
    Box box;
    double longest = 0;
    for (size_t i = 0; i < stations.size(); ++i) {
        box.add(stations[i].point);
        if (i > 0) longest = std::max(longest, stations[i].run - stations[i - 1].run);
    }
    return box.grown(stations.size() > 2 ? sagShare * longest : 0);
}

Projection project(const CurveOnSurface& coedge, const Vec3& point) {
    double least = Box::huge;
    double t = coedge.first();
    for (size_t i = 1; i < coedge.stations.size(); ++i) {
        const Station& a = coedge.stations[i - 1];
        const Station& b = coedge.stations[i];
        const Vec3 foot = nearestOnSegment(point, a.point, b.point);
        if (squaredDistance(point, foot) >= least) continue;
        least = squaredDistance(point, foot);
        t = b.run > a.run ? std::lerp(a.t, b.t, std::min(1.0, distance(a.point, foot) / (b.run - a.run))) : a.t;
    }
    return descend(*coedge.curve, point, t, coedge.first(), coedge.last());
}

std::vector<Station> stationsOf(const Geom_Curve& curve, double first, double last, int fewest) {
    constexpr int deepest = 6;
    std::vector<Station> stations{{first, curve.Value(first).XYZ()}};
    for (int i = 1; i <= fewest; ++i) {
        const double t = std::lerp(first, last, double(i) / fewest);
        subdivide(curve, {t, curve.Value(t).XYZ()}, deepest, stations);
    }
    measureRuns(stations);
    return stations;
}

void measureRuns(std::vector<Station>& stations) {
    stations.front().run = 0;
    for (size_t i = 1; i < stations.size(); ++i)
        stations[i].run = stations[i - 1].run + distance(stations[i - 1].point, stations[i].point);
}

}  // namespace brepair

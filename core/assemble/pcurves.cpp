#include "core/assemble/pcurves.h"

#include <Geom2d_Line.hxx>

#include <algorithm>

#include "core/geometry/interpolation.h"

namespace brepair {
namespace {

double gapOf(const Handle(Geom2d_Curve) & curve, const Arc& arc, const Chart& chart,
             const std::vector<double>& parameters) {
    auto gapAt = [&](double t) { return distance(chart.at(curve->Value(t).XY()), arc.at(t)); };
    constexpr int between = 3;
    double gap = 0;
    constexpr int checked = 22;  // The steps at which BRepCheck measures.
    for (int k = 0; k <= checked; ++k) gap = std::max(gap, gapAt(std::lerp(arc.first, arc.last, double(k) / checked)));
    for (size_t i = 1; i < parameters.size(); ++i)
        for (int k = 0; k < between; ++k)
            gap = std::max(gap, gapAt(std::lerp(parameters[i - 1], parameters[i], double(k) / between)));
    return gap;
}

/// The line along u or v that the path nearly is, if it is. Kernels treat such lines exactly.
Handle(Geom2d_Curve) isoLine(const std::vector<gp_XY>& path, const Arc& arc) {
    const gp_XY step = path.back() - path.front();
    const gp_XY direction = std::abs(step.X()) > std::abs(step.Y()) ? gp_XY(std::copysign(1, step.X()), 0)
                                                                    : gp_XY(0, std::copysign(1, step.Y()));
    const gp_XY middle = (path.front() + path.back()) / 2;
    return new Geom2d_Line(gp_Pnt2d(middle - direction * ((arc.first + arc.last) / 2)), gp_Dir2d(direction));
}

}  // namespace

Handle(Geom2d_Curve) straightPcurve(const gp_XY& from, const gp_XY& to, double first, double last) {
    const gp_XY velocity = (to - from) / (last - first);
    if (std::abs(velocity.Modulus() - 1) < 1e-12)
        return new Geom2d_Line(gp_Pnt2d(from - velocity * first), gp_Dir2d(velocity));
    return interpolate(std::array{from, to}, std::array{first, last});
}

Pcurve pcurveOf(const Arc& arc, const Chart& chart, double precision) {
    std::vector<double> parameters = arc.stations();
    std::vector<gp_XY> path = chart.trace(arc, parameters);
    double offSurface = 0;
    for (size_t i = 0; i < path.size(); ++i)
        offSurface = std::max(offSurface, distance(chart.at(path[i]), arc.at(parameters[i])));
    for (const auto& line : {isoLine(path, arc), straightPcurve(path.front(), path.back(), arc.first, arc.last)}) {
        // No tolerance in space covers a step along a pole, so there the curve must end exactly where its wire goes on.
        auto missesPole = [&](const Pole& pole) {
            auto missed = [&](const gp_XY& end, double t) {
                return end.Y() == pole.v && (line->Value(t).XY() - end).Modulus() > 1e-10;
            };
            return missed(path.front(), arc.first) || missed(path.back(), arc.last);
        };
        if (std::ranges::any_of(chart.poles(), missesPole)) continue;
        const double gap = gapOf(line, arc, chart, parameters);
        if (gap <= 1.1 * offSurface + 2 * precision) return {line, gap};
    }
    constexpr int rounds = 6;
    const double good = std::max(precision, offSurface / 10);
    for (int round = 0;; ++round) {
        const Handle(Geom2d_Curve) spline = interpolate(path, parameters);
        std::vector<double> denser{arc.first};
        for (size_t i = 1; i < parameters.size(); ++i) {
            const double middle = (parameters[i - 1] + parameters[i]) / 2;
            const gp_XY uv = spline->Value(middle).XY();
            if (distance(chart.at(uv), chart.at(chart.locate(arc.at(middle), uv))) > good) denser.push_back(middle);
            denser.push_back(parameters[i]);
        }
        if (round == rounds || denser.size() == parameters.size())
            return {spline, gapOf(spline, arc, chart, parameters)};
        parameters = std::move(denser);
        path = chart.trace(arc, parameters);
    }
}

}  // namespace brepair

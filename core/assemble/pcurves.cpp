#include "core/assemble/pcurves.h"

#include <Geom2d_Line.hxx>

#include <algorithm>

#include "core/geometry/interpolation.h"

namespace brepair {
namespace {

/// The widest `gapAt(t)` at the steps at which BRepCheck measures, and between some parameters.
template <class Measure>
double widestAlong(const Arc& arc, std::span<const double> parameters, const Measure& gapAt, double limit) {
    constexpr int checked = 22;
    constexpr int stride = 7;  // Far steps first, so that a wide gap shows early.
    constexpr int between = 3;
    double gap = 0;
    for (int k = 0; k <= checked && gap <= limit; ++k)
        gap = std::max(gap, gapAt(std::lerp(arc.first, arc.last, double(k * stride % (checked + 1)) / checked)));
    for (size_t i = 1; i < parameters.size() && gap <= limit; ++i)
        for (int k = 0; k < between; ++k)
            gap = std::max(gap, gapAt(std::lerp(parameters[i - 1], parameters[i], double(k) / between)));
    return gap;
}

/// The line along u or v that the way between two points nearly is. Kernels treat such lines exactly.
Handle(Geom2d_Curve) isoLine(const gp_XY& from, const gp_XY& to, const Arc& arc) {
    const gp_XY step = to - from;
    const gp_XY direction = std::abs(step.X()) > std::abs(step.Y()) ? gp_XY(std::copysign(1, step.X()), 0)
                                                                    : gp_XY(0, std::copysign(1, step.Y()));
    return new Geom2d_Line(gp_Pnt2d((from + to) / 2 - direction * ((arc.first + arc.last) / 2)), gp_Dir2d(direction));
}

}  // namespace

Handle(Geom2d_Curve) straightPcurve(const gp_XY& from, const gp_XY& to, double first, double last) {
    const gp_XY velocity = (to - from) / (last - first);
    if (std::abs(velocity.Modulus() - 1) < 1e-12)
        return new Geom2d_Line(gp_Pnt2d(from - velocity * first), gp_Dir2d(velocity));
    return interpolate(std::array{from, to}, std::array{first, last});
}

Pcurve pcurveOnPlane(const Arc& arc, const Vec3& origin, const Vec3& normal) {
    auto heightAt = [&](double t) { return std::abs(dot(arc.at(t) - origin, normal)); };
    if (arc.isStraight()) return {{}, std::max(heightAt(arc.first), heightAt(arc.last))};
    return {{}, widestAlong(arc, arc.stations(), heightAt, HUGE_VAL)};
}

double Trace::gapOf(const Geom2d_Curve& pcurve, double limit) const {
    return widestAlong(
        arc, parameters, [&](double t) { return distance(surface(pcurve.Value(t).XY()), arc.at(t)); }, limit);
}

std::optional<Pcurve> Trace::simplest(double limit) const {
    for (const auto& curve : {isoLine(path.front(), path.back(), arc),
                              straightPcurve(path.front(), path.back(), arc.first, arc.last), known}) {
        auto misses = [&](double t, const gp_XY& end) { return (curve->Value(t).XY() - end).Modulus() > 1e-10; };
        if (curve.IsNull() || (atPole[0] && misses(arc.first, path.front())) ||
            (atPole[1] && misses(arc.last, path.back())))
            continue;
        if (const double gap = gapOf(*curve, limit); gap <= limit) return Pcurve{curve, gap};
    }
    return {};
}

Pcurve Trace::spline(double precision) const {
    constexpr int rounds = 6;
    constexpr size_t mostPoints = 2000;
    Trace dense = *this;
    for (int round = 0;; ++round) {
        const Handle(Geom2d_Curve) curve = interpolate(dense.path, dense.parameters);
        std::vector<double> denser{arc.first};
        std::vector<gp_XY> places{path.front()};
        for (size_t i = 1; i < dense.parameters.size() && round < rounds && dense.path.size() <= mostPoints; ++i) {
            const double middle = (dense.parameters[i - 1] + dense.parameters[i]) / 2;
            const gp_XY guess = curve->Value(middle).XY();
            if (const gp_XY found = locate(middle, guess); distance(surface(guess), surface(found)) > precision) {
                denser.push_back(middle);
                places.push_back(found);
            }
            denser.push_back(dense.parameters[i]);
            places.push_back(dense.path[i]);
        }
        if (denser.size() <= dense.parameters.size()) return {curve, dense.gapOf(*curve)};
        dense.parameters = std::move(denser);
        dense.path = std::move(places);
    }
}

Pcurve Trace::pcurve(double precision) const {
    double height = 0;
    for (size_t i = 0; i < path.size(); ++i)
        height = std::max(height, distance(surface(path[i]), arc.at(parameters[i])));
    if (const auto simple = simplest(1.1 * height + 2 * precision)) return *simple;
    const Pcurve fitted = spline(std::max(precision, height / 10));
    return known.IsNull() ? fitted : simplest(fitted.gap).value_or(fitted);
}

}  // namespace brepair

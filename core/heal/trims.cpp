#include "core/heal/trims.h"

#include <Geom2d_Line.hxx>

#include <algorithm>

#include "core/geometry/interpolation.h"

namespace brepair::healing {
namespace {

/// The steps at which BRepCheck measures.
constexpr int checkedSteps = 22;

/// The widest `gapAt(t)` along an arc; it stops early at one above `limit`.
template <class Measure>
double widestAlong(const Arc& arc, const Measure& gapAt, double limit = Box::huge) {
    double gap = 0;
    for (int k = 0; k <= checkedSteps && gap <= limit; ++k)
        gap = std::max(gap, gapAt(std::lerp(arc.first, arc.last, double(k * 7 % (checkedSteps + 1)) / checkedSteps)));
    if (gap > limit || !arc.curve->IsKind(STANDARD_TYPE(Geom_BSplineCurve))) return gap;
    const std::vector<double> stations = arc.stations();
    for (size_t i = 1; i < stations.size() && stations.size() > checkedSteps / 2; ++i)
        for (const double share : {0.0, 0.5})
            gap = std::max(gap, gapAt(std::lerp(stations[i - 1], stations[i], share)));
    return gap;
}

double gapWithin(const Sheet& sheet, const Arc& arc, const Geom2d_Curve& pcurve, double limit) {
    return widestAlong(
        arc, [&](double t) { return distance(sheet.at(pcurve.Value(t).XY()), arc.at(t)); }, limit);
}

/// The rim's parameters on the surface at an end of the arc.
const gp_XY& cornerOf(const Trim& trim, int end) {
    return ((end == 1) != trim.reversed ? trim.rim->stations.back() : trim.rim->stations.front()).uv;
}

/// The rim's own pcurve with the arc's range; null if its type does not allow that.
Handle(Geom2d_Curve) ownPcurveOf(const Trim& trim) {
    const Rim& rim = *trim.rim;
    const Arc& arc = trim.arc;
    if (rim.pcurve.IsNull()) return {};
    if (!trim.reversed && rim.span[0] == arc.first && rim.span[1] == arc.last) return rim.pcurve;
    if (!rim.pcurve->IsKind(STANDARD_TYPE(Geom2d_BSplineCurve))) return {};
    auto spline = Handle(Geom2d_BSplineCurve)::DownCast(rim.pcurve->Copy());
    if (spline->IsPeriodic())
        spline->Segment(rim.span[0], rim.span[1]);
    else if (rim.span[0] > spline->FirstParameter() + 1e-9 || rim.span[1] < spline->LastParameter() - 1e-9)
        spline->Segment(std::max(rim.span[0], spline->FirstParameter()),
                        std::min(rim.span[1], spline->LastParameter()));
    if (trim.reversed) spline->Reverse();
    TColStd_Array1OfReal knots = spline->Knots();
    const double first = spline->FirstParameter();
    const double last = spline->LastParameter();
    for (double& knot : knots) knot = std::lerp(arc.first, arc.last, (knot - first) / (last - first));
    spline->SetKnots(knots);
    return spline;
}

/// The line along u or v that the way between two points nearly is. Kernels treat such lines exactly.
Handle(Geom2d_Curve) isoLine(const gp_XY& from, const gp_XY& to, const Arc& arc) {
    const gp_XY step = to - from;
    const gp_XY direction = std::abs(step.X()) > std::abs(step.Y()) ? gp_XY(std::copysign(1, step.X()), 0)
                                                                    : gp_XY(0, std::copysign(1, step.Y()));
    return new Geom2d_Line(gp_Pnt2d((from + to) / 2 - direction * ((arc.first + arc.last) / 2)), gp_Dir2d(direction));
}

/// The first of the simple pcurves that is within `limit` of the arc.
std::optional<Pcurve> simplest(const Sheet& sheet, const Trim& trim, const std::array<gp_XY, 2>& ends, double limit) {
    const Arc& arc = trim.arc;
    for (int kind = 0; kind < 3; ++kind) {
        const Handle(Geom2d_Curve) curve = kind == 0   ? isoLine(ends[0], ends[1], arc)
                                           : kind == 1 ? straightPcurve(ends[0], ends[1], arc.first, arc.last)
                                                       : ownPcurveOf(trim);
        if (curve.IsNull()) continue;
        if (const double gap = gapWithin(sheet, arc, *curve, limit); gap <= limit) return Pcurve{curve, gap};
    }
    return {};
}

/// A spline through `locate(t, near)`, with more points wherever it strays by more than `precision` mm.
template <class Locate>
Handle(Geom2d_Curve) splineThrough(const Sheet& sheet, std::vector<double> parameters, std::vector<gp_XY> path,
                                   double precision, const Locate& locate) {
    constexpr int rounds = 6;
    constexpr size_t mostPoints = 600;
    for (int round = 0;; ++round) {
        Handle(Geom2d_Curve) spline = interpolate(path, parameters);
        if (round == rounds || path.size() > mostPoints) return spline;
        std::vector<double> denser{parameters.front()};
        std::vector<gp_XY> densePath{path.front()};
        for (size_t i = 1; i < parameters.size(); ++i) {
            const double middle = (parameters[i - 1] + parameters[i]) / 2;
            const gp_XY guess = spline->Value(middle).XY();
            const gp_XY found = locate(middle, guess);
            if (distance(sheet.at(guess), sheet.at(found)) > precision) {
                denser.push_back(middle);
                densePath.push_back(found);
            }
            denser.push_back(parameters[i]);
            densePath.push_back(path[i]);
        }
        if (denser.size() == parameters.size()) return spline;
        parameters = std::move(denser);
        path = std::move(densePath);
    }
}

/// For each parameter of the arc, the place on the rim at the same share of the length.
std::vector<Station> guessesFor(const Trim& trim, const std::vector<double>& parameters) {
    std::vector<Station> along;
    along.reserve(parameters.size());
    for (const double t : parameters) along.push_back({t, trim.arc.at(t)});
    measureRuns(along);
    const double length = along.back().run;
    for (Station& station : along) {
        const double share = length > 0 ? station.run / length : 0;
        station = trim.rim->along(trim.reversed ? 1 - share : share);
    }
    return along;
}

/// The parameters at which an arc ends in a pole. On an analytic surface the angle is that from which it comes.
gp_XY intoPole(const Sheet& sheet, const Arc& arc, int end, const gp_XY& pole) {
    if (!sheet.isAnalytic()) return pole;
    auto angleAt = [&](double share) {
        return sheet.locate(arc.at(std::lerp(arc.first, arc.last, end == 0 ? share : 1 - share)), pole).X();
    };
    constexpr double step = 0.01;
    return {arc.isStraight() ? angleAt(0.5) : 2 * angleAt(step) - angleAt(2 * step), pole.Y()};
}

std::vector<double> parametersOf(const Arc& arc) {
    constexpr size_t fewest = 5;
    std::vector<double> parameters = arc.stations();
    if (parameters.size() >= fewest) return parameters;
    parameters.resize(fewest);
    for (size_t i = 0; i < fewest; ++i) parameters[i] = std::lerp(arc.first, arc.last, double(i) / (fewest - 1));
    return parameters;
}

}  // namespace

double gapOf(const Sheet& sheet, const Trim& trim, const Geom2d_Curve& pcurve) {
    return gapWithin(sheet, trim.arc, pcurve, Box::huge);
}

Pcurve projectedOnto(const Sheet& sheet, const Trim& trim) {
    const Arc& arc = trim.arc;
    if (sheet.isPlane()) {
        const Vec3 origin = sheet.at(cornerOf(trim, 0));
        const Vec3 normal = sheet.normalAt({});
        return {{}, widestAlong(arc, [&](double t) { return std::abs(dot(arc.at(t) - origin, normal)); })};
    }
    const double precision = trim.rebuilt ? exactGap : closedGap / 4;
    if (const auto pcurve = simplest(sheet, trim, {cornerOf(trim, 0), cornerOf(trim, 1)}, precision)) return *pcurve;

    const std::vector<double> parameters = parametersOf(arc);
    const std::vector<Station> guesses = guessesFor(trim, parameters);
    auto locate = [&](double t, const gp_XY& near) { return sheet.locate(arc.at(t), near); };
    std::vector<gp_XY> path;
    double height = 0;
    for (size_t i = 0; i < parameters.size(); ++i) {
        const bool atPole = (i == 0 && trim.atPole[0]) || (i + 1 == parameters.size() && trim.atPole[1]);
        path.push_back(atPole ? intoPole(sheet, arc, i == 0 ? 0 : 1, guesses[i].uv)
                              : locate(parameters[i], guesses[i].uv));
        height = std::max(height, distance(sheet.at(path.back()), arc.at(parameters[i])));
    }
    if (const auto pcurve = simplest(sheet, trim, {path.front(), path.back()}, 1.25 * height + precision))
        return *pcurve;
    const auto spline = splineThrough(sheet, parameters, path, std::max(precision, height / 5), locate);
    const double gap = gapOf(sheet, trim, *spline);
    return simplest(sheet, trim, {path.front(), path.back()}, gap).value_or(Pcurve{spline, gap});
}

Pcurve keepingOutline(const Sheet& sheet, const Trim& trim) {
    const Rim& rim = *trim.rim;
    const Arc& arc = trim.arc;
    const std::array<gp_XY, 2> corners{cornerOf(trim, 0), cornerOf(trim, 1)};
    const std::array<Vec3, 2> shifts{arc.at(arc.first) - sheet.at(corners[0]), arc.at(arc.last) - sheet.at(corners[1])};

    // Control chains that correspond point by point merge exactly.
    Handle(Geom2d_Curve) own = ownPcurveOf(trim);
    if (own.IsNull() && !rim.pcurve.IsNull() && rim.pcurve->IsKind(STANDARD_TYPE(Geom2d_Line)))
        own = straightPcurve(corners[0], corners[1], arc.first, arc.last);
    const double limit = 3 * std::max({rim.gap, norm(shifts[0]), norm(shifts[1]), exactGap});
    if (!own.IsNull())
        if (const double gap = gapWithin(sheet, arc, *own, limit); gap <= limit) return {own, gap};

    auto locate = [&](double t, const gp_XY& near) {
        const double share = (t - arc.first) / (arc.last - arc.first);
        const Projection foot = project(rim, arc.at(t) - shifts[0] * (1 - share) - shifts[1] * share);
        return rim.pcurve.IsNull() ? sheet.locate(foot.point, near) : rim.onPcurve(foot.t);
    };
    const std::vector<double> parameters = parametersOf(arc);
    const std::vector<Station> guesses = guessesFor(trim, parameters);
    std::vector<gp_XY> path{corners[0]};
    for (size_t i = 1; i + 1 < parameters.size(); ++i) path.push_back(locate(parameters[i], guesses[i].uv));
    path.push_back(corners[1]);
    const auto spline = splineThrough(sheet, parameters, path, exactGap / 2, locate);
    return {spline, gapOf(sheet, trim, *spline)};
}

}  // namespace brepair::healing

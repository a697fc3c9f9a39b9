#include "core/assemble/trims.h"

#include <Geom2d_Line.hxx>
#include <Geom_Plane.hxx>

#include <algorithm>

#include "core/geometry/interpolation.h"

namespace brepair {
namespace {

/// The coedge's parameters on the surface at an end of the arc.
const gp_XY& cornerOf(const Trim& trim, int end) {
    return ((end == 1) != trim.use->opposed ? trim.use->coedge.stations.back() : trim.use->coedge.stations.front()).uv;
}

/// The coedge's own pcurve with the arc's range; null if its type does not allow that.
Handle(Geom2d_Curve) ownPcurveOf(const Trim& trim) {
    const CurveOnSurface& coedge = trim.use->coedge;
    const Arc& arc = trim.arc;
    if (coedge.pcurve.IsNull()) return {};
    if (!trim.use->opposed && coedge.span[0] == arc.first && coedge.span[1] == arc.last) return coedge.pcurve;
    if (!coedge.pcurve->IsKind(STANDARD_TYPE(Geom2d_BSplineCurve))) return {};
    auto spline = Handle(Geom2d_BSplineCurve)::DownCast(coedge.pcurve->Copy());
    if (spline->IsPeriodic())
        spline->Segment(coedge.span[0], coedge.span[1]);
    else if (coedge.span[0] > spline->FirstParameter() + 1e-9 || coedge.span[1] < spline->LastParameter() - 1e-9)
        spline->Segment(std::max(coedge.span[0], spline->FirstParameter()),
                        std::min(coedge.span[1], spline->LastParameter()));
    if (trim.use->opposed) spline->Reverse();
    TColStd_Array1OfReal knots = spline->Knots();
    const double first = spline->FirstParameter();
    const double last = spline->LastParameter();
    for (double& knot : knots) knot = std::lerp(arc.first, arc.last, (knot - first) / (last - first));
    spline->SetKnots(knots);
    return spline;
}

/// For each parameter of the arc, the place on the coedge at the same share of the length.
std::vector<Station> guessesFor(const Trim& trim, const std::vector<double>& parameters) {
    std::vector<Station> along;
    along.reserve(parameters.size());
    for (const double t : parameters) along.push_back({t, trim.arc.at(t)});
    measureRuns(along);
    const double length = along.back().run;
    for (Station& station : along) {
        const double share = length > 0 ? station.run / length : 0;
        station = trim.use->coedge.along(trim.use->opposed ? 1 - share : share);
    }
    return along;
}

/// The parameters at which an arc ends in a pole. On an analytic surface the angle is that from which it comes.
gp_XY intoPole(const Geom_Surface& surface, const Arc& arc, int end, const gp_XY& pole) {
    if (!surface.IsKind(STANDARD_TYPE(Geom_ElementarySurface))) return pole;
    auto angleAt = [&](double share) {
        return locateOn(surface, arc.at(std::lerp(arc.first, arc.last, end == 0 ? share : 1 - share)), pole).X();
    };
    constexpr double step = 0.01;
    return {arc.isStraight() ? angleAt(0.5) : 2 * angleAt(step) - angleAt(2 * step), pole.Y()};
}

/// Its path is only the two ends of the coedge.
Trace traceOf(const Geom_Surface& surface, const Trim& trim) {
    constexpr size_t fewest = 5;
    const Arc& arc = trim.arc;
    Trace trace{arc,
                [&](const gp_XY& uv) { return pointAt(surface, uv); },
                arc.stations(),
                {cornerOf(trim, 0), cornerOf(trim, 1)},
                [&](double t, const gp_XY& near) { return locateOn(surface, arc.at(t), near); },
                ownPcurveOf(trim)};
    if (trace.parameters.size() >= fewest) return trace;
    trace.parameters.resize(fewest);
    for (size_t i = 0; i < fewest; ++i) trace.parameters[i] = std::lerp(arc.first, arc.last, double(i) / (fewest - 1));
    return trace;
}

void follow(const Trim& trim, Trace& trace) {
    trace.path.clear();
    for (const Station& guess : guessesFor(trim, trace.parameters))
        trace.path.push_back(trace.locate(trace.parameters[trace.path.size()], guess.uv));
}

}  // namespace

double gapOf(const Geom_Surface& surface, const Trim& trim) { return traceOf(surface, trim).gapOf(*trim.pcurve.curve); }

Pcurve projectedOnto(const Geom_Surface& surface, const Trim& trim) {
    if (surface.IsKind(STANDARD_TYPE(Geom_Plane)))
        return pcurveOnPlane(trim.arc, pointAt(surface, cornerOf(trim, 0)), normalAt(surface, {}));
    const double precision = trim.moved ? exactGap : closedGap / 4;
    Trace trace = traceOf(surface, trim);
    if (const auto pcurve = trace.simplest(precision)) return *pcurve;
    follow(trim, trace);
    for (int end = 0; end < 2; ++end)
        if (trim.atPole[end])
            (end == 0 ? trace.path.front() : trace.path.back()) = intoPole(surface, trim.arc, end, cornerOf(trim, end));
    return trace.pcurve(precision);
}

Pcurve keepingOutline(const Geom_Surface& surface, const Trim& trim) {
    const CurveOnSurface& coedge = trim.use->coedge;
    const Arc& arc = trim.arc;
    Trace trace = traceOf(surface, trim);
    const std::array corners{cornerOf(trim, 0), cornerOf(trim, 1)};
    const std::array shifts{arc.at(arc.first) - pointAt(surface, corners[0]),
                            arc.at(arc.last) - pointAt(surface, corners[1])};

    // Control chains that correspond point by point merge exactly.
    if (trace.known.IsNull() && !coedge.pcurve.IsNull() && coedge.pcurve->IsKind(STANDARD_TYPE(Geom2d_Line)))
        trace.known = straightPcurve(corners[0], corners[1], arc.first, arc.last);
    const double limit = 3 * std::max({coedge.gap, norm(shifts[0]), norm(shifts[1]), exactGap});
    if (!trace.known.IsNull())
        if (const double gap = trace.gapOf(*trace.known, limit); gap <= limit) return {trace.known, gap};

    trace.locate = [&](double t, const gp_XY& /*near*/) {
        const double share = (t - arc.first) / (arc.last - arc.first);
        return coedge.on(surface, project(coedge, arc.at(t) - shifts[0] * (1 - share) - shifts[1] * share).t);
    };
    follow(trim, trace);
    trace.path.front() = corners[0];
    trace.path.back() = corners[1];
    return trace.spline(exactGap / 2);
}

}  // namespace brepair

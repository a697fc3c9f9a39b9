#include "core/assemble/faces.h"

#include <BRep_Builder.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Precision.hxx>
#include <TopoDS_Wire.hxx>

#include <algorithm>
#include <map>

#include "core/assemble/deformation.h"
#include "core/assemble/outline.h"
#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

using Use = TrimmedPatch::Use;

/// Gaps are measured at samples, and may be a little wider between them: less so on the even curves of a B-rep, whose
/// gaps can be as narrow as their rounding.
double fittedTolerance(double gap) { return 1.2 * gap; }
double givenTolerance(double gap) { return 1.05 * gap + 1e-9; }

void measureTolerances(double (*toleranceFor)(double), TrimmedPatch& patch) {
    auto widen = [&](double& tolerance, double gap) { tolerance = std::max(tolerance, toleranceFor(gap)); };
    const Wireframe& wireframe = patch.wireframe;
    std::vector<double>& vertices = patch.tolerances.vertices;
    std::vector<double>& edges = patch.tolerances.edges;
    vertices.assign(wireframe.vertices.size(), Precision::Confusion());
    edges.assign(wireframe.edges.size(), Precision::Confusion());
    auto measure = [&](const Geom_Surface& surface, const Use& use) {
        const Wireframe::Edge& edge = wireframe.edges[use.edge];
        const Arc& arc = edge.arc;
        widen(edges[use.edge], use.pcurve.gap);
        const int steps = arc.curve.IsNull() ? 8 : 1;
        for (int k = 0; k <= steps; ++k) {
            const double t = std::lerp(arc.first, arc.last, double(k) / steps);
            const int vertex = k == 0 ? edge.from : edge.to;
            const gp_XY uv =
                use.pcurve.curve.IsNull() ? locateOn(surface, arc.at(t), {}) : use.pcurve.curve->Value(t).XY();
            widen(vertices[vertex],
                  std::max(use.pcurve.gap, distance(wireframe.vertices[vertex], pointAt(surface, uv))));
            if (!arc.curve.IsNull()) widen(vertices[vertex], distance(wireframe.vertices[vertex], arc.at(t)));
        }
    };
    for (const TrimmedPatch::Face& face : patch.faces)
        for (const std::vector<Use>& wire : face.wires)
            for (const Use& use : wire) measure(*face.surface, use);
}

Use poleAlong(const gp_XY& from, const gp_XY& to, int vertex, Wireframe& wireframe) {
    const double length = (to - from).Modulus();
    return {wireframe.addEdge({{{}, 0, length}, vertex, vertex}), true, {straightPcurve(from, to, 0, length)}};
}

/// \param seams the edge of each seam that has been met.
Use seamAlong(const Stroke& stroke, const Geom_Surface& surface, std::map<int, int>& seams, Wireframe& wireframe) {
    const gp_XY& start = stroke.forward ? stroke.path.front() : stroke.path.back();
    const gp_XY& end = stroke.forward ? stroke.path.back() : stroke.path.front();
    const int along = start.X() == end.X() ? 1 : 0;
    const double first = coordinate(start, along);
    const double last = coordinate(end, along);
    if (!seams.contains(stroke.id))
        seams[stroke.id] =
            wireframe.addEdge({{along == 1 ? surface.UIso(start.X()) : surface.VIso(start.Y()), first, last},
                               stroke.forward ? stroke.from : stroke.to,
                               stroke.forward ? stroke.to : stroke.from});
    return {seams[stroke.id], stroke.forward, {straightPcurve(start, end, first, last)}};
}

Pcurve pcurveOf(const Arc& arc, std::vector<gp_XY> path, const Chart& chart, double precision) {
    const Surface& surface = chart.surface();
    if (surface.kind == SurfaceKind::Plane) return pcurveOnPlane(arc, surface.origin, surface.axis);
    auto locate = [&](double t, const gp_XY& near) {
        return surface.spline ? surface.spline->descend(arc.at(t), near) : chart.locate(arc.at(t), near);
    };
    auto isPole = [&](const gp_XY& uv) { return std::ranges::count(chart.poles(), uv.Y(), &Pole::v) > 0; };
    const std::array atPole{isPole(path.front()), isPole(path.back())};
    return Trace{arc,   [&](const gp_XY& uv) { return chart.at(uv); }, arc.stations(), std::move(path), locate, {},
                 atPole}
        .pcurve(precision);
}

/// A spline whose opposite sides are no further apart than `gap`, with those made one. A reader of the file takes an
/// edge for a seam only if the surface closes exactly.
Handle(Geom_Surface) closedWithin(const Handle(Geom_Surface) & surface, double gap) {
    if (!surface->IsKind(STANDARD_TYPE(Geom_BSplineSurface))) return surface;
    const auto spline = Handle(Geom_BSplineSurface)::DownCast(surface->Copy());
    bool changed = false;
    for (int turn = 0; turn < 2; ++turn, spline->ExchangeUV()) {
        double apart = 0;
        for (int j = 1; j <= spline->NbVPoles(); ++j)
            apart = std::max(apart, spline->Pole(1, j).Distance(spline->Pole(spline->NbUPoles(), j)));
        if (spline->IsUClosed() || apart > gap) continue;
        for (int j = 1; j <= spline->NbVPoles(); ++j) spline->SetPole(spline->NbUPoles(), j, spline->Pole(1, j));
        changed = true;
    }
    return changed ? Handle(Geom_Surface)(spline) : surface;
}

/// Any angle is the same point at a pole, so files are careless there; the wire must close all the same.
gp_XY endOfPole(const CurveOnSurface& pole, int end, std::span<const Trim> trims) {
    const gp_XY& own = (end == 0 ? pole.stations.front() : pole.stations.back()).uv;
    const bool arrives = (end == 0) == pole.forward;
    gp_XY nearest = own;
    double least = (pole.stations.back().uv - pole.stations.front().uv).Modulus() / 2;
    for (const Trim& trim : trims) {
        const bool atLast = (arrives == trim.use->coedge.forward) != trim.use->opposed;
        if (trim.pcurve.curve.IsNull() || !trim.atPole[int(atLast)] ||
            distance(trim.use->coedge.end(int(atLast != trim.use->opposed)), pole.end(0)) >
                trim.use->coedge.length() / 2)
            continue;
        const gp_XY uv = trim.pcurve.curve->Value(atLast ? trim.arc.last : trim.arc.first).XY();
        if ((uv - own).Modulus() < least) nearest = uv;
        least = std::min(least, (uv - own).Modulus());
    }
    return nearest;
}

/// Each piece of a long spline that seams have cut would otherwise carry all of it into a file.
template <class Spline, class Curve>
opencascade::handle<Curve> partUsedOf(const opencascade::handle<Curve>& curve, const Arc& arc) {
    constexpr int manyPoles = 100;
    const auto spline = opencascade::handle<Spline>::DownCast(curve);
    if (spline.IsNull() || spline->NbPoles() < manyPoles || spline->IsPeriodic() ||
        2 * (arc.last - arc.first) > spline->LastParameter() - spline->FirstParameter())
        return curve;
    int first = 1;
    int last = spline->NbKnots();
    while (spline->Knot(first + 1) < arc.first) ++first;
    while (spline->Knot(last - 1) > arc.last) --last;
    const auto part = opencascade::handle<Spline>::DownCast(spline->Copy());
    part->Segment(spline->Knot(first), spline->Knot(last));
    return part.get();
}

}  // namespace

TrimmedPatch trim(const Chart& chart, Wireframe excerpt, double precision) {
    TrimmedPatch patch{.wireframe = std::move(excerpt), .reversed = chart.surface().hollow};
    std::map<int, int> seams;
    auto useOf = [&](Stroke& stroke, const Geom_Surface& surface) -> Use {
        if (stroke.kind == Stroke::Kind::Seam) return seamAlong(stroke, surface, seams, patch.wireframe);
        if (stroke.kind == Stroke::Kind::Pole)
            return poleAlong(stroke.path.front(), stroke.path.back(), stroke.from, patch.wireframe);
        if (!stroke.forward) std::ranges::reverse(stroke.path);
        return {stroke.id, stroke.forward,
                pcurveOf(patch.wireframe.edges[stroke.id].arc, std::move(stroke.path), chart, precision)};
    };
    for (Outline& outline : outlinesOf(chart, patch.wireframe)) {
        TrimmedPatch::Face& face = patch.faces.emplace_back(TrimmedPatch::Face{chart.toGeom()});
        for (Loop& loop : outline) {
            face.wires.emplace_back();
            for (Stroke& stroke : loop) face.wires.back().push_back(useOf(stroke, *face.surface));
        }
    }
    measureTolerances(fittedTolerance, patch);
    return patch;
}

TrimmedPatch trim(const Layout::Trimming& trimming, std::span<const Binding> bindings, Wireframe excerpt,
                  bool deformable) {
    TrimmedPatch patch{.wireframe = std::move(excerpt), .faces = {{trimming.surface}}};
    auto& [surface, wires] = patch.faces.front();
    if (std::ranges::any_of(patch.wireframe.edges, [](const auto& edge) { return edge.left == edge.right; }))
        surface = closedWithin(surface, closedGap);
    std::vector<Trim> trims;
    std::vector<PoleTarget> poles;
    auto isPole = [&](int vertex) { return std::ranges::count(bindings, vertex, &Binding::pole) > 0; };
    for (const auto& loop : trimming.loops) {
        for (const Layout::Trimming::Use& use : loop) {
            const Binding& binding = bindings[trims.size() + poles.size()];
            if (binding.edge == Layout::none) {
                poles.push_back({&use.coedge, patch.wireframe.vertices[binding.pole]});
                continue;
            }
            const Wireframe::Edge& edge = patch.wireframe.edges[binding.edge];
            trims.push_back({&use, edge.arc, binding.moved, {isPole(edge.from), isPole(edge.to)}});
            trims.back().pcurve = projectedOnto(*surface, trims.back());
        }
    }
    if (deformable &&
        std::ranges::any_of(trims, [](const Trim& own) { return own.moved && own.pcurve.gap > closedGap; }))
        patch.bent = bendToTrims(poles, trims, surface);

    auto binding = bindings.begin();
    auto next = trims.begin();
    for (const auto& loop : trimming.loops) {
        wires.emplace_back();
        for (const Layout::Trimming::Use& use : loop) {
            const CurveOnSurface& coedge = use.coedge;
            wires.back().push_back(binding->edge != Layout::none
                                       ? Use{binding->edge, true, next++->pcurve}
                                       : poleAlong(endOfPole(coedge, 0, trims), endOfPole(coedge, 1, trims),
                                                   binding->pole, patch.wireframe));
            wires.back().back().forward = coedge.forward != use.opposed;
            ++binding;
        }
    }
    measureTolerances(givenTolerance, patch);
    return patch;
}

std::vector<TopoDS_Face> facesOf(const TrimmedPatch& patch, const Tolerances& tolerances, Topology& topology) {
    const BRep_Builder builder;
    const Wireframe& wireframe = patch.wireframe;
    topology.vertices.resize(wireframe.vertices.size());
    topology.edges.resize(wireframe.edges.size());
    for (size_t v = 0; v < wireframe.vertices.size(); ++v)
        if (topology.vertices[v].IsNull())
            builder.MakeVertex(topology.vertices[v], wireframe.vertices[v], tolerances.vertices[v]);
    for (size_t e = 0; e < wireframe.edges.size(); ++e) {
        TopoDS_Edge& edge = topology.edges[e];
        if (!edge.IsNull()) continue;
        const Arc& arc = wireframe.edges[e].arc;
        arc.curve.IsNull() ? builder.MakeEdge(edge)
                           : builder.MakeEdge(edge, partUsedOf<Geom_BSplineCurve>(arc.curve, arc), tolerances.edges[e]);
        if (arc.curve.IsNull()) builder.Degenerated(edge, true);
        builder.Add(edge, topology.vertices[wireframe.edges[e].from].Oriented(TopAbs_FORWARD));
        builder.Add(edge, topology.vertices[wireframe.edges[e].to].Oriented(TopAbs_REVERSED));
    }
    std::vector<TopoDS_Face> faces;
    for (const auto& [surface, wires] : patch.faces) {
        TopoDS_Face& face = faces.emplace_back();
        builder.MakeFace(face, surface, Precision::Confusion());
        std::map<int, const Use*> met;
        for (const std::vector<Use>& uses : wires) {
            TopoDS_Wire wire;
            builder.MakeWire(wire);
            for (const Use& use : uses) {
                const TopoDS_Edge& edge = topology.edges[use.edge];
                const auto [entry, isFirst] = met.emplace(use.edge, &use);
                const Arc& arc = wireframe.edges[use.edge].arc;
                const auto own = partUsedOf<Geom2d_BSplineCurve>(use.pcurve.curve, arc);
                const auto& other = entry->second->pcurve.curve;
                if (!own.IsNull() && isFirst) builder.UpdateEdge(edge, own, face, 0);
                if (!own.IsNull() && !isFirst)
                    builder.UpdateEdge(edge, use.forward ? own : other, use.forward ? other : own, face, 0);
                builder.Range(edge, arc.first, arc.last);
                builder.Add(wire, edge.Oriented(use.forward ? TopAbs_FORWARD : TopAbs_REVERSED));
            }
            wire.Closed(true);
            builder.Add(face, wire);
        }
        if (patch.reversed) face.Reverse();
    }
    return faces;
}

}  // namespace brepair

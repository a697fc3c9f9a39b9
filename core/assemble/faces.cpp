#include "core/assemble/faces.h"

#include <BRep_Tool.hxx>
#include <Precision.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>

#include <algorithm>

namespace brepair {
namespace {

/// Gaps are measured at samples, and may be a little wider between them.
double toleranceFor(double gap) { return std::max(1.2 * gap, Precision::Confusion()); }

double gapBetween(const Arc& arc, const Surface& plane) {
    const std::vector<double> stations = arc.stations();
    double gap = 0;
    for (size_t i = 1; i < stations.size(); ++i)
        for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0})
            gap = std::max(gap, distance(plane, arc.at(std::lerp(stations[i - 1], stations[i], share))));
    return gap;
}

const Stroke* otherSideOf(const Stroke& seam, const Outline& outline) {
    for (const Loop& loop : outline)
        for (const Stroke& stroke : loop)
            if (stroke.kind == Stroke::Kind::Seam && stroke.id == seam.id && &stroke != &seam) return &stroke;
    return nullptr;
}

}  // namespace

FaceBuilder::FaceBuilder(const Wireframe& wireframe, double precision)
    : wireframe_(wireframe), precision_(precision), vertices_(wireframe.vertices.size()) {
    for (size_t v = 0; v < vertices_.size(); ++v)
        builder_.MakeVertex(vertices_[v], wireframe.vertices[v], Precision::Confusion());
    for (const Wireframe::Edge& edge : wireframe.edges)
        edges_.push_back(edge.arc.curve.IsNull() ? TopoDS_Edge() : makeEdge(edge.arc, edge.from, edge.to));
}

FaceBuilder::Traces FaceBuilder::trace(const Chart& chart, const std::vector<Outline>& outlines) const {
    Traces traces;
    for (const Outline& outline : outlines) {
        for (const Loop& loop : outline) {
            for (const Stroke& stroke : loop) {
                if (stroke.kind != Stroke::Kind::Border) continue;
                const Arc& arc = wireframe_.edges[stroke.id].arc;
                // OCCT projects edges onto planes by itself.
                traces[stroke.id] = chart.surface().kind == SurfaceKind::Plane
                                        ? Pcurve{{}, gapBetween(arc, chart.surface())}
                                        : pcurveOf(arc, chart, precision_);
            }
        }
    }
    return traces;
}

std::vector<TopoDS_Face> FaceBuilder::build(const Chart& chart, const std::vector<Outline>& outlines,
                                            const Traces& traces) {
    std::vector<TopoDS_Face> faces;
    SeamEdges seams;
    for (const Outline& outline : outlines) {
        TopoDS_Face& face = faces.emplace_back();
        builder_.MakeFace(face, chart.toGeom(), Precision::Confusion());
        for (const Loop& loop : outline) {
            TopoDS_Wire wire;
            builder_.MakeWire(wire);
            for (const Stroke& stroke : loop) {
                const TopoDS_Edge edge = stroke.kind == Stroke::Kind::Border
                                             ? borderEdge(stroke, traces.at(stroke.id), chart, face)
                                         : stroke.kind == Stroke::Kind::Seam ? seamEdge(stroke, outline, face, seams)
                                                                             : poleEdge(stroke, face);
                builder_.Add(wire, edge.Oriented(stroke.forward ? TopAbs_FORWARD : TopAbs_REVERSED));
                cover(stroke.from, chart.at(stroke.path.front()));
                cover(stroke.to, chart.at(stroke.path.back()));
            }
            wire.Closed(true);
            builder_.Add(face, wire);
        }
        if (chart.surface().hollow) face.Reverse();
    }
    return faces;
}

int FaceBuilder::borderOf(const TopoDS_Edge& edge) const {
    const auto found = std::ranges::find_if(edges_, [&](const TopoDS_Edge& own) { return own.IsSame(edge); });
    return found == edges_.end() ? Layout::none : wireframe_.edges[found - edges_.begin()].border;
}

TopoDS_Edge FaceBuilder::makeEdge(const Arc& arc, int from, int to) {
    TopoDS_Edge edge;
    builder_.MakeEdge(edge, arc.curve, Precision::Confusion());
    builder_.Add(edge, vertices_[from].Oriented(TopAbs_FORWARD));
    builder_.Add(edge, vertices_[to].Oriented(TopAbs_REVERSED));
    builder_.Range(edge, arc.first, arc.last);
    cover(from, arc.at(arc.first));
    cover(to, arc.at(arc.last));
    return edge;
}

TopoDS_Edge FaceBuilder::borderEdge(const Stroke& stroke, const Pcurve& pcurve, const Chart& chart,
                                    const TopoDS_Face& face) {
    const Wireframe::Edge& border = wireframe_.edges[stroke.id];
    const Arc& arc = border.arc;
    const TopoDS_Edge& edge = edges_[stroke.id];
    const double gap = pcurve.gap;
    if (pcurve.curve.IsNull()) {
        builder_.UpdateEdge(edge, toleranceFor(gap));
    } else {
        builder_.UpdateEdge(edge, pcurve.curve, face, toleranceFor(gap));
        builder_.Range(edge, arc.first, arc.last);
        cover(border.from, chart.at(pcurve.curve->Value(arc.first).XY()));
        cover(border.to, chart.at(pcurve.curve->Value(arc.last).XY()));
    }
    cover(border.from, arc.at(arc.first), gap);
    cover(border.to, arc.at(arc.last), gap);
    return edge;
}

TopoDS_Edge FaceBuilder::seamEdge(const Stroke& stroke, const Outline& outline, const TopoDS_Face& face,
                                  SeamEdges& seams) {
    const gp_XY& start = stroke.forward ? stroke.path.front() : stroke.path.back();
    const gp_XY& end = stroke.forward ? stroke.path.back() : stroke.path.front();
    const int along = start.X() == end.X() ? 1 : 0;
    const double first = coordinate(start, along);
    const double last = coordinate(end, along);
    TopoDS_Edge& edge = seams[stroke.id];
    if (edge.IsNull()) {
        const Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
        const Arc arc{along == 1 ? surface->UIso(start.X()) : surface->VIso(start.Y()), first, last};
        edge = stroke.forward ? makeEdge(arc, stroke.from, stroke.to) : makeEdge(arc, stroke.to, stroke.from);
    }
    const auto own = straightPcurve(start, end, first, last);
    const Stroke* other = otherSideOf(stroke, outline);
    if (other == nullptr)
        builder_.UpdateEdge(edge, own, face, Precision::Confusion());
    else if (stroke.forward)
        builder_.UpdateEdge(edge, own, straightPcurve(other->path.back(), other->path.front(), first, last), face,
                            Precision::Confusion());
    builder_.Range(edge, first, last);
    return edge;
}

TopoDS_Edge FaceBuilder::poleEdge(const Stroke& stroke, const TopoDS_Face& face) {
    const double length = (stroke.path.back() - stroke.path.front()).Modulus();
    TopoDS_Edge edge;
    builder_.MakeEdge(edge);
    builder_.UpdateEdge(edge, straightPcurve(stroke.path.front(), stroke.path.back(), 0, length), face,
                        Precision::Confusion());
    builder_.Add(edge, vertices_[stroke.from].Oriented(TopAbs_FORWARD));
    builder_.Add(edge, vertices_[stroke.to].Oriented(TopAbs_REVERSED));
    builder_.Range(edge, 0, length);
    builder_.Degenerated(edge, true);
    return edge;
}

void FaceBuilder::cover(int vertex, const Vec3& point, double atLeast) {
    builder_.UpdateVertex(vertices_[vertex],
                          toleranceFor(std::max(distance(wireframe_.vertices[vertex], point), atLeast)));
}

}  // namespace brepair

#include "core/heal/reading.h"

#include <BRep_Tool.hxx>
#include <Geom2d_TrimmedCurve.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <Precision.hxx>
#include <Standard_ConstructionError.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Vertex.hxx>

#include <map>

#include "core/geometry/failure.h"
#include "core/geometry/interpolation.h"

namespace brepair::healing {
namespace {

/// A copy, since an edge has one pcurve for each surface, and two faces may lie on the same.
Handle(Geom_Surface) ownSurfaceOf(const TopoDS_Face& face) {
    Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
    if (surface.IsNull()) throw Standard_ConstructionError("it has no surface");
    while (const auto trimmed = Handle(Geom_RectangularTrimmedSurface)::DownCast(surface))
        surface = trimmed->BasisSurface();
    if (surface->IsKind(STANDARD_TYPE(Geom_BezierSurface))) return GeomConvert::SurfaceToBSplineSurface(surface);
    return Handle(Geom_Surface)::DownCast(surface->Copy());
}

Handle(Geom_Curve) untrimmed(Handle(Geom_Curve) curve) {
    while (const auto trimmed = Handle(Geom_TrimmedCurve)::DownCast(curve)) curve = trimmed->BasisCurve();
    if (!curve.IsNull() && curve->IsKind(STANDARD_TYPE(Geom_BezierCurve)))
        return GeomConvert::CurveToBSplineCurve(curve);
    return curve;
}

/// The curve in space of a rim that has only a pcurve.
Handle(Geom_Curve) liftedCurveOf(const Rim& rim, const Sheet& sheet) {
    constexpr int spans = 64;
    std::vector<Vec3> points;
    std::vector<double> parameters;
    for (int i = 0; i <= spans; ++i) {
        parameters.push_back(std::lerp(rim.span[0], rim.span[1], double(i) / spans));
        points.push_back(sheet.at(rim.pcurve->Value(parameters.back()).XY()));
    }
    return interpolate(points, parameters);
}

int fewestStepsAlong(const Handle(Geom_Curve) & curve, const Sheet& sheet) {
    constexpr int most = 128;
    const int least = sheet.isPlane() ? 2 : 4;
    const auto spline = Handle(Geom_BSplineCurve)::DownCast(curve);
    return spline.IsNull() ? least : std::clamp(spline->NbPoles() / 2, 4, most);
}

Rim rimOf(const TopoDS_Edge& edge, const TopoDS_Face& face, const Sheet& sheet) {
    Rim rim{{.forward = edge.Orientation() == TopAbs_FORWARD}};
    rim.pcurve = BRep_Tool::CurveOnSurface(edge, face, rim.span[0], rim.span[1]);
    if (rim.pcurve.IsNull()) throw Standard_ConstructionError("an edge has no curve on its surface");
    while (const auto trimmed = Handle(Geom2d_TrimmedCurve)::DownCast(rim.pcurve)) rim.pcurve = trimmed->BasisCurve();
    auto [first, last] = rim.span;
    if (!(first < last) || Precision::IsInfinite(last - first))
        throw Standard_ConstructionError("an edge has no finite range");
    if (BRep_Tool::Degenerated(edge)) {
        constexpr int steps = 8;
        rim.kind = Rim::Kind::Pole;
        for (int i = 0; i <= steps; ++i) {
            const double t = std::lerp(first, last, double(i) / steps);
            rim.stations.push_back({t, sheet.at(rim.pcurve->Value(t).XY())});
        }
    } else {
        rim.curve = untrimmed(BRep_Tool::Curve(edge, first, last));
        if (rim.curve.IsNull()) {
            rim.curve = liftedCurveOf(rim, sheet);
            std::tie(first, last) = std::pair(rim.span[0], rim.span[1]);
        }
        rim.stations = stationsOf(*rim.curve, first, last, fewestStepsAlong(rim.curve, sheet));
    }
    for (Station& station : rim.stations) station.uv = rim.on(*sheet.surface, station.t);
    if (!std::isfinite(rim.length())) throw Standard_ConstructionError("an edge is not a number");
    return rim;
}

void readLoops(const TopoDS_Face& face, Quilt& quilt, std::vector<TopoDS_Edge>& edges) {
    const int base = int(quilt.corners.size());
    TopTools_IndexedMapOfShape vertices;
    for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next()) {
        quilt.sheets.back().loops.emplace_back();
        for (TopExp_Explorer use(wire.Current(), TopAbs_EDGE); use.More(); use.Next()) {
            const TopoDS_Edge& edge = TopoDS::Edge(use.Current());
            if (edge.Orientation() != TopAbs_FORWARD && edge.Orientation() != TopAbs_REVERSED) continue;
            Rim rim = rimOf(edge, face, quilt.sheets.back());
            rim.sheet = int(quilt.sheets.size()) - 1;
            for (int k = 0; k < 2; ++k) {
                const TopoDS_Vertex vertex = k == 0 ? TopExp::FirstVertex(edge) : TopExp::LastVertex(edge);
                if (vertex.IsNull()) throw Standard_ConstructionError("an edge has no end");
                rim.corners[k] = base + vertices.Add(vertex) - 1;
                if (rim.corners[k] == int(quilt.corners.size())) quilt.addCorner(BRep_Tool::Pnt(vertex).XYZ());
            }
            quilt.addRim(std::move(rim));
            edges.push_back(edge);
        }
    }
    if (edges.empty()) throw Standard_ConstructionError("it has no border");
}

/// Joins the open rims, from `base` on, that are the only two uses of one edge.
void joinSharedEdges(const std::vector<TopoDS_Edge>& edges, int base, Quilt& quilt) {
    TopTools_IndexedMapOfShape distinct;
    std::vector<std::vector<int>> uses(edges.size());
    for (int i = 0; i < int(edges.size()); ++i)
        if (quilt.rims[base + i].isOpen()) uses[distinct.Add(edges[i]) - 1].push_back(base + i);
    for (const auto& pair : uses)
        if (pair.size() == 2) quilt.join(pair[0], pair[1], false, 0);
}

uint64_t hashOf(const Rim& rim) {
    return scramble(brepair::hashOf(rim.end(0)) + brepair::hashOf(rim.end(1)) +
                    scramble(brepair::hashOf(rim.middle.point)));
}

void nameParts(const std::vector<TopoDS_Edge>& edges, uint64_t salt, Input& input) {
    const Quilt& quilt = input.quilt;
    std::map<uint64_t, int> repeats;
    for (size_t s = 0; s < quilt.sheets.size(); ++s) {
        uint64_t sum = salt;
        for (const int r : quilt.sheets[s].rims()) sum += hashOf(quilt.rims[r]);
        input.faces[s].hash = scramble(sum + repeats[sum]++);
    }
    for (size_t r = 0; r < edges.size(); ++r) {
        const Rim& rim = quilt.rims[r];
        const uint64_t sum = hashOf(rim) + input.faces[rim.sheet].hash;
        input.uses.push_back({edges[r], {DecisionKind::Border, scramble(sum + repeats[sum]++)}});
    }
}

void measure(Quilt& quilt) {
    Box box;
    for (const Rim& rim : quilt.rims) {
        for (const Station& station : rim.stations) box.add(station.point);
        for (int k = 0; k < 2; ++k)
            quilt.noise = std::max(quilt.noise, 2 * distance(rim.end(k), quilt.corners[rim.corners[k]].point));
    }
    quilt.size = box.diagonal();
}

}  // namespace

std::vector<TopoDS_Edge> addSheet(const TopoDS_Face& face, Quilt& quilt) {
    const size_t rims = quilt.rims.size();
    const size_t corners = quilt.corners.size();
    quilt.sheets.push_back({ownSurfaceOf(face)});
    std::vector<TopoDS_Edge> edges;
    try {
        readLoops(TopoDS::Face(face.Oriented(TopAbs_FORWARD)), quilt, edges);
    } catch (const Standard_Failure&) {
        quilt.sheets.pop_back();
        quilt.rims.resize(rims);
        quilt.corners.resize(corners);
        throw;
    }
    joinSharedEdges(edges, int(rims), quilt);
    return edges;
}

Input readInput(const std::vector<Input::Face>& faces, uint64_t salt) {
    Input input;
    Quilt& quilt = input.quilt;
    std::vector<TopoDS_Edge> edges;
    for (const Input::Face& face : faces) {
        try {
            std::ranges::copy(addSheet(face.shape, quilt), std::back_inserter(edges));
            quilt.sheets.back().source = int(input.faces.size());
            input.faces.push_back(face);
        } catch (const Standard_Failure& failure) {
            Fault fault{FaultKind::InvalidShape, "a face is left as it is: " + describe(failure)};
            for (TopExp_Explorer vertex(face.shape, TopAbs_VERTEX); vertex.More(); vertex.Next())
                fault.place.box.add(fault.place.point = BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current())).XYZ());
            fault.place.inputElements = {face.element};
            fault.size = fault.place.box.diagonal();
            input.faults.push_back(std::move(fault));
            input.refused.push_back(face);
        }
    }
    for (int r = 0; r < int(quilt.rims.size()); ++r) quilt.rims[r].source = r;
    joinSharedEdges(edges, 0, quilt);
    nameParts(edges, salt, input);
    measure(quilt);
    return input;
}

}  // namespace brepair::healing

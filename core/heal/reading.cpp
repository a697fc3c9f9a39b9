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
#include "core/heal/invalid_faces.h"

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

/// The curve in space of a coedge that has only a pcurve.
Handle(Geom_Curve) liftedCurveOf(const Coedge& coedge, const Face& face) {
    constexpr int spans = 64;
    std::vector<Vec3> points;
    std::vector<double> parameters;
    for (int i = 0; i <= spans; ++i) {
        parameters.push_back(std::lerp(coedge.span[0], coedge.span[1], double(i) / spans));
        points.push_back(face.at(coedge.pcurve->Value(parameters.back()).XY()));
    }
    return interpolate(points, parameters);
}

int fewestStepsAlong(const Handle(Geom_Curve) & curve, const Face& face) {
    constexpr int most = 128;
    const int least = face.isPlane() ? 2 : 4;
    const auto spline = Handle(Geom_BSplineCurve)::DownCast(curve);
    return spline.IsNull() ? least : std::clamp(spline->NbPoles() / 2, 4, most);
}

Coedge coedgeOf(const TopoDS_Edge& edge, const TopoDS_Face& shape, const Face& face) {
    Coedge coedge{{.forward = edge.Orientation() == TopAbs_FORWARD}};
    coedge.pcurve = BRep_Tool::CurveOnSurface(edge, shape, coedge.span[0], coedge.span[1]);
    if (coedge.pcurve.IsNull()) throw Standard_ConstructionError("an edge has no curve on its surface");
    while (const auto trimmed = Handle(Geom2d_TrimmedCurve)::DownCast(coedge.pcurve))
        coedge.pcurve = trimmed->BasisCurve();
    auto [first, last] = coedge.span;
    if (!(first < last) || Precision::IsInfinite(last - first))
        throw Standard_ConstructionError("an edge has no finite range");
    if (BRep_Tool::Degenerated(edge)) {
        constexpr int steps = 8;
        coedge.kind = Coedge::Kind::Pole;
        for (int i = 0; i <= steps; ++i) {
            const double t = std::lerp(first, last, double(i) / steps);
            coedge.stations.push_back({t, face.at(coedge.pcurve->Value(t).XY())});
        }
    } else {
        coedge.curve = untrimmed(BRep_Tool::Curve(edge, first, last));
        if (coedge.curve.IsNull()) {
            coedge.curve = liftedCurveOf(coedge, face);
            std::tie(first, last) = std::pair(coedge.span[0], coedge.span[1]);
        }
        coedge.stations = stationsOf(*coedge.curve, first, last, fewestStepsAlong(coedge.curve, face));
    }
    for (Station& station : coedge.stations) station.uv = coedge.on(*face.surface, station.t);
    if (!std::isfinite(coedge.length())) throw Standard_ConstructionError("an edge is not a number");
    return coedge;
}

void readLoops(const TopoDS_Face& face, FaceSet& faceSet, std::vector<TopoDS_Edge>& edges) {
    const int base = int(faceSet.corners.size());
    TopTools_IndexedMapOfShape vertices;
    for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next()) {
        faceSet.faces.back().loops.emplace_back();
        for (TopExp_Explorer use(wire.Current(), TopAbs_EDGE); use.More(); use.Next()) {
            const TopoDS_Edge& edge = TopoDS::Edge(use.Current());
            if (edge.Orientation() != TopAbs_FORWARD && edge.Orientation() != TopAbs_REVERSED) continue;
            Coedge coedge = coedgeOf(edge, face, faceSet.faces.back());
            coedge.face = int(faceSet.faces.size()) - 1;
            for (int k = 0; k < 2; ++k) {
                const TopoDS_Vertex vertex = k == 0 ? TopExp::FirstVertex(edge) : TopExp::LastVertex(edge);
                if (vertex.IsNull()) throw Standard_ConstructionError("an edge has no end");
                coedge.corners[k] = base + vertices.Add(vertex) - 1;
                if (coedge.corners[k] == int(faceSet.corners.size())) faceSet.addCorner(BRep_Tool::Pnt(vertex).XYZ());
            }
            faceSet.addCoedge(std::move(coedge));
            edges.push_back(edge);
        }
    }
    if (edges.empty()) throw Standard_ConstructionError("it has no border");
}

/// Joins the open coedges, from `base` on, that are the only two uses of one edge.
void joinSharedEdges(const std::vector<TopoDS_Edge>& edges, int base, FaceSet& faceSet) {
    TopTools_IndexedMapOfShape distinct;
    std::vector<std::vector<int>> uses(edges.size());
    for (int i = 0; i < int(edges.size()); ++i)
        if (faceSet.coedges[base + i].isOpen()) uses[distinct.Add(edges[i]) - 1].push_back(base + i);
    for (const auto& pair : uses)
        if (pair.size() == 2) faceSet.join(pair[0], pair[1], false, 0);
}

uint64_t hashOf(const Coedge& coedge) {
    return scramble(brepair::hashOf(coedge.end(0)) + brepair::hashOf(coedge.end(1)) +
                    scramble(brepair::hashOf(coedge.middle.point)));
}

void nameParts(const std::vector<TopoDS_Edge>& edges, uint64_t salt, Input& input) {
    const FaceSet& faceSet = input.faceSet;
    std::map<uint64_t, int> repeats;
    for (size_t s = 0; s < faceSet.faces.size(); ++s) {
        uint64_t sum = salt;
        for (const int r : faceSet.faces[s].coedges()) sum += hashOf(faceSet.coedges[r]);
        input.faces[s].hash = scramble(sum + repeats[sum]++);
    }
    for (size_t r = 0; r < edges.size(); ++r) {
        const Coedge& coedge = faceSet.coedges[r];
        const uint64_t sum = hashOf(coedge) + input.faces[coedge.face].hash;
        input.uses.push_back({edges[r], {DecisionKind::Border, scramble(sum + repeats[sum]++)}});
    }
}

void measure(FaceSet& faceSet) {
    Box box;
    for (const Coedge& coedge : faceSet.coedges) {
        for (const Station& station : coedge.stations) box.add(station.point);
        for (int k = 0; k < 2; ++k)
            faceSet.noise =
                std::max(faceSet.noise, 2 * distance(coedge.end(k), faceSet.corners[coedge.corners[k]].point));
    }
    faceSet.size = box.diagonal();
}

}  // namespace

std::vector<TopoDS_Edge> addFace(const TopoDS_Face& face, FaceSet& faceSet) {
    const size_t coedges = faceSet.coedges.size();
    const size_t corners = faceSet.corners.size();
    faceSet.faces.push_back({ownSurfaceOf(face)});
    std::vector<TopoDS_Edge> edges;
    try {
        readLoops(TopoDS::Face(face.Oriented(TopAbs_FORWARD)), faceSet, edges);
    } catch (const Standard_Failure&) {
        faceSet.faces.pop_back();
        faceSet.coedges.resize(coedges);
        faceSet.corners.resize(corners);
        throw;
    }
    joinSharedEdges(edges, int(coedges), faceSet);
    return edges;
}

Input readInput(const std::vector<Input::Face>& faces, uint64_t salt) {
    Input input;
    FaceSet& faceSet = input.faceSet;
    std::vector<TopoDS_Edge> edges;
    for (const Input::Face& face : faces) {
        try {
            const std::optional<TopoDS_Face> mended = withWiresMended(face.shape);
            std::ranges::copy(addFace(mended.value_or(face.shape), faceSet), std::back_inserter(edges));
            faceSet.faces.back().source = int(input.faces.size());
            input.faces.emplace_back(face).mended = mended;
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
    for (int r = 0; r < int(faceSet.coedges.size()); ++r) faceSet.coedges[r].source = r;
    joinSharedEdges(edges, 0, faceSet);
    nameParts(edges, salt, input);
    measure(faceSet);
    return input;
}

}  // namespace brepair::healing

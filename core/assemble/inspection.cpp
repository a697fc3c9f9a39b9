#include "core/assemble/inspection.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepCheck.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepCheck_Edge.hxx>
#include <BRepCheck_ListOfStatus.hxx>
#include <BRepLib.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <BndLib_Add2dCurve.hxx>
#include <Bnd_Box2d.hxx>
#include <Geom2dInt_GInter.hxx>
#include <Geom_Plane.hxx>
#include <IntRes2d_IntersectionPoint.hxx>
#include <IntRes2d_IntersectionSegment.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Vertex.hxx>

#include <algorithm>
#include <sstream>

#include "core/audit/perforated.h"
#include "core/geometry/box_tree.h"

namespace brepair {
namespace {

struct Crossing {
    TopoDS_Edge first, second;
    Vec3 point;
};

/// The vertex of both edges that is nearest to the crossing; null if they share none.
TopoDS_Vertex sharedVertex(const Crossing& crossing) {
    TopoDS_Vertex nearest;
    auto away = [&](const TopoDS_Vertex& vertex) { return BRep_Tool::Pnt(vertex).Distance(crossing.point); };
    for (const TopoDS_Vertex& vertex : {TopExp::FirstVertex(crossing.first), TopExp::LastVertex(crossing.first)}) {
        const bool shared =
            vertex.IsSame(TopExp::FirstVertex(crossing.second)) || vertex.IsSame(TopExp::LastVertex(crossing.second));
        if (shared && (nearest.IsNull() || away(vertex) < away(nearest))) nearest = vertex;
    }
    return nearest;
}

std::string faultOf(const TopoDS_Face& face) {
    if (passesHoleByHole(face)) return {};
    const BRepCheck_Analyzer analyzer(face);
    if (analyzer.IsValid()) return {};
    std::ostringstream text;
    auto name = [&](const BRepCheck_ListOfStatus& statuses) {
        for (const BRepCheck_Status status : statuses)
            if (status != BRepCheck_NoError && text.tellp() == 0) BRepCheck::Print(status, text);
    };
    for (const TopAbs_ShapeEnum type : {TopAbs_VERTEX, TopAbs_EDGE, TopAbs_WIRE, TopAbs_FACE}) {
        for (TopExp_Explorer part(face, type); part.More(); part.Next()) {
            const Handle(BRepCheck_Result)& result = analyzer.Result(part.Current());
            name(result->Status());
            for (result->InitContextIterator(); result->MoreShapeInContext(); result->NextShapeInContext())
                name(result->StatusOnShape());
        }
    }
    const std::string status = text.str();
    return "its face is invalid: " + status.substr(0, status.find('\n'));
}

/// Where the pairs of edges that `accepts` come within `reach` of each other in the face's parameters.
template <class Accepts>
std::vector<Crossing> encountersIn(const TopoDS_Face& face, double reach, const Accepts& accepts) {
    std::vector<BRepAdaptor_Curve2d> curves;
    std::vector<Box> boxes;
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next()) {
        if (BRep_Tool::Degenerated(TopoDS::Edge(edge.Current()))) continue;
        Bnd_Box2d bounds;
        BndLib_Add2dCurve::Add(curves.emplace_back(TopoDS::Edge(edge.Current()), face), 10 * reach, bounds);
        Box& box = boxes.emplace_back(Box{{}, {}});
        bounds.Get(box.low.ChangeCoord(1), box.low.ChangeCoord(2), box.high.ChangeCoord(1), box.high.ChangeCoord(2));
    }
    const BoxTree tree(boxes);
    std::vector<Crossing> crossings;
    for (int i = 0; i < int(curves.size()); ++i) {
        auto meet = [&](int j) {
            if (j < i || !accepts(curves[i], curves[j])) return;
            const Geom2dInt_GInter meeting = i == j ? Geom2dInt_GInter(curves[i], reach, reach)
                                                    : Geom2dInt_GInter(curves[i], curves[j], reach, reach);
            auto note = [&](const IntRes2d_IntersectionPoint& point) {
                const Crossing crossing{curves[i].Edge(), curves[j].Edge(),
                                        BRepAdaptor_Curve(curves[i].Edge()).Value(point.ParamOnFirst()).XYZ()};
                const TopoDS_Vertex vertex = sharedVertex(crossing);
                if (vertex.IsNull() || BRep_Tool::Pnt(vertex).Distance(crossing.point) > BRep_Tool::Tolerance(vertex))
                    crossings.push_back(crossing);
            };
            for (int k = 1; meeting.IsDone() && k <= meeting.NbPoints(); ++k) note(meeting.Point(k));
            for (int k = 1; meeting.IsDone() && k <= meeting.NbSegments(); ++k) {
                if (meeting.Segment(k).HasFirstPoint()) note(meeting.Segment(k).FirstPoint());
                if (meeting.Segment(k).HasLastPoint()) note(meeting.Segment(k).LastPoint());
            }
        };
        tree.forEachOverlap(boxes[i], meet);
    }
    return crossings;
}

std::vector<Crossing> crossingsOf(const TopoDS_Face& face) {
    constexpr double fine = 1e-10;  // As BRepCheck intersects.
    return encountersIn(face, fine, [](const BRepAdaptor_Curve2d&, const BRepAdaptor_Curve2d&) { return true; });
}

std::vector<Crossing> touchesOf(const TopoDS_Face& flat) {
    constexpr double near = 2e-5;
    return encountersIn(flat, near, [](const BRepAdaptor_Curve2d& a, const BRepAdaptor_Curve2d& b) {
        return (a.GetType() != GeomAbs_Line || b.GetType() != GeomAbs_Line) &&
               sharedVertex({a.Edge(), b.Edge()}).IsNull();
    });
}

/// \returns whether a vertex could be widened over the crossing.
bool absorbInVertex(const Crossing& crossing, double limit) {
    const TopoDS_Vertex vertex = sharedVertex(crossing);
    if (vertex.IsNull()) return false;
    const double needed = 1.1 * BRep_Tool::Pnt(vertex).Distance(crossing.point);
    if (needed <= limit) BRep_Builder().UpdateVertex(vertex, needed);
    return needed <= limit;
}

/// \returns the edges that would need more than `limit`.
std::vector<TopoDS_Edge> coverStrayEdges(const TopoDS_Face& face, double limit) {
    auto isOff = [&](const TopoDS_Edge& edge) {
        BRepCheck_Edge check(edge);
        check.InContext(face);
        const BRepCheck_ListOfStatus& statuses = check.StatusOnShape(face);
        return std::find(statuses.begin(), statuses.end(), BRepCheck_InvalidCurveOnSurface) != statuses.end();
    };
    std::vector<TopoDS_Edge> strays;
    for (TopExp_Explorer at(face, TopAbs_EDGE); at.More(); at.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(at.Current());
        while (isOff(edge)) {
            if (BRep_Tool::Tolerance(edge) >= limit) {
                strays.push_back(edge);
                break;
            }
            const double wider = std::min(2 * BRep_Tool::Tolerance(edge), limit);
            BRep_Builder().UpdateEdge(edge, wider);
            for (const TopoDS_Vertex& end : {TopExp::FirstVertex(edge), TopExp::LastVertex(edge)})
                BRep_Builder().UpdateVertex(end, wider);
        }
    }
    return strays;
}

/// BRepCheck would project each edge onto a plane again for every question.
void storePlanarPcurves(const TopoDS_Face& face) {
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next())
        BRepLib::BuildPCurveForEdgeOnPlane(TopoDS::Edge(edge.Current()), face);
}

}  // namespace

Inspection inspect(const TrimmedPatch& patch, const Tolerances& tolerances, double limit, bool fitted) {
    Topology own;
    const std::vector<TopoDS_Face> faces = facesOf(patch, tolerances, own);
    const bool flat = patch.faces.front().surface->IsKind(STANDARD_TYPE(Geom_Plane));
    const bool analytic = patch.faces.front().surface->IsKind(STANDARD_TYPE(Geom_ElementarySurface));
    Inspection found{.tolerances = tolerances};
    auto indexOf = [&](const TopoDS_Edge& edge) {
        return int(std::ranges::find_if(own.edges, [&](const TopoDS_Edge& e) { return e.IsSame(edge); }) -
                   own.edges.begin());
    };
    auto note = [&](const Crossing& at) {
        found.crossings.push_back({{indexOf(at.first), indexOf(at.second)}, at.point});
    };
    for (const TopoDS_Face& face : faces) {
        if (flat) storePlanarPcurves(face);
        if (found.fault.empty()) found.fault = faultOf(face);
        // BRepCheck forgives edges that cross within their tolerance, but such a face cannot be tessellated.
        if (found.fault.empty() && fitted && !analytic && !crossingsOf(face).empty())
            found.fault = "its outline crosses itself";
    }
    if (found.fault.empty()) {
        if (flat && fitted) std::ranges::for_each(touchesOf(faces.front()), note);
        return found;
    }
    for (const TopoDS_Face& face : faces) {
        const std::vector<Crossing> crossings = crossingsOf(face);
        for (const Crossing& crossing : crossings)
            if (!absorbInVertex(crossing, limit)) note(crossing);
        if (!crossings.empty()) continue;
        for (const TopoDS_Edge& edge : coverStrayEdges(face, limit)) found.strays.push_back(indexOf(edge));
        // BRepCheck may see a crossing just outside a vertex where it is just inside by another measure.
        for (TopExp_Explorer vertex(face, TopAbs_VERTEX); vertex.More(); vertex.Next())
            BRep_Builder().UpdateVertex(TopoDS::Vertex(vertex.Current()), std::min(limit, Layout::unnoticedGap));
    }
    if (!found.crossings.empty() || std::ranges::any_of(faces, [](const auto& face) { return !faultOf(face).empty(); }))
        return found;
    Inspection widened;
    for (const TopoDS_Vertex& vertex : own.vertices)
        widened.tolerances.vertices.push_back(BRep_Tool::Tolerance(vertex));
    for (const TopoDS_Edge& edge : own.edges) widened.tolerances.edges.push_back(BRep_Tool::Tolerance(edge));
    return widened;
}

}  // namespace brepair

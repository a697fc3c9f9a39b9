#include "tests/core/heal/damage.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepLib.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Geom2d_Circle.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>

#include <algorithm>
#include <map>
#include <random>

namespace brepair::test {
namespace {

constexpr int samples = 37;

/// Calls `visit(edge, face)` for each use of an edge that is no pole.
template <class Visit>
void forEachUse(const TopoDS_Shape& shape, const Visit& visit) {
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        for (TopExp_Explorer edge(face.Current(), TopAbs_EDGE); edge.More(); edge.Next())
            if (!BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())))
                visit(TopoDS::Edge(edge.Current()), TopoDS::Face(face.Current()));
}

}  // namespace

Shapes looseFacesOf(const TopoDS_Shape& shape) {
    Shapes faces;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        faces.push_back(BRepBuilderAPI_Copy(face.Current()).Shape());
        if (faces.size() % 3 == 0) faces.back().Reverse();
    }
    return faces;
}

Shapes jostled(Shapes faces, double reach, unsigned seed) {
    std::mt19937 dice(seed);
    std::uniform_real_distribution<double> any(-1, 1);
    for (TopoDS_Shape& face : faces) {
        constexpr double lever = 50;  // mm; no test part is larger.
        gp_Trsf turn;
        gp_Trsf shift;
        turn.SetRotation(gp_Ax1(centreOf(face), gp_Dir(Vec3{any(dice), any(dice), any(dice)})),
                         any(dice) * reach / lever);
        shift.SetTranslation(Vec3{any(dice), any(dice), any(dice)} * (reach / 3));
        face = BRepBuilderAPI_Transform(face, shift * turn, true).Shape();
    }
    return faces;
}

TopoDS_Shape polygon(const std::vector<Vec3>& corners) {
    BRepBuilderAPI_MakePolygon outline;
    for (const Vec3& corner : corners) outline.Add(gp_Pnt(corner));
    outline.Close();
    return BRepBuilderAPI_MakeFace(outline.Wire(), true).Shape();
}

TopoDS_Shape faceOn(const Handle(Geom_Surface) & surface) { return BRepBuilderAPI_MakeFace(surface, 1e-7).Shape(); }

TopoDS_Shape discOn(const Handle(Geom_Surface) & surface, double radius) {
    const Handle(Geom2d_Curve) circle = new Geom2d_Circle(gp_Ax2d({0.5, 0.5}, {1, 0}), radius);
    const TopoDS_Edge edge = BRepBuilderAPI_MakeEdge(circle, surface);
    BRepLib::BuildCurve3d(edge, 1e-7);
    return BRepBuilderAPI_MakeFace(surface, BRepBuilderAPI_MakeWire(edge).Wire()).Shape();
}

TopoDS_Shape asSplines(const TopoDS_Shape& shape) { return BRepBuilderAPI_NurbsConvert(shape, true).Shape(); }

Vec3 centreOf(const TopoDS_Shape& face) {
    GProp_GProps area;
    BRepGProp::SurfaceProperties(face, area);
    return area.CentreOfMass().XYZ();
}

double widestGapOf(const TopoDS_Shape& shape) {
    double widest = 0;
    forEachUse(shape, [&](const TopoDS_Edge& edge, const TopoDS_Face& face) {
        const BRepAdaptor_Curve inSpace(edge);
        const BRepAdaptor_Curve onFace(edge, face);
        for (int i = 0; i <= samples; ++i) {
            const double t = std::lerp(inSpace.FirstParameter(), inSpace.LastParameter(), double(i) / samples);
            widest = std::max(widest, inSpace.Value(t).Distance(onFace.Value(t)));
        }
        widest = std::max({widest,
                           BRep_Tool::Pnt(TopExp::FirstVertex(edge)).Distance(inSpace.Value(inSpace.FirstParameter())),
                           BRep_Tool::Pnt(TopExp::LastVertex(edge)).Distance(inSpace.Value(inSpace.LastParameter()))});
    });
    return widest;
}

double sharpestKinkOf(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape edges;
    std::map<std::pair<int, int>, Vec3> normals;
    double sharpest = 0;
    forEachUse(shape, [&](const TopoDS_Edge& edge, const TopoDS_Face& face) {
        const BRepAdaptor_Curve2d pcurve(edge, face);
        for (int i = 1; i < samples; ++i) {
            const gp_Pnt2d uv =
                pcurve.Value(std::lerp(pcurve.FirstParameter(), pcurve.LastParameter(), double(i) / samples));
            gp_Pnt point;
            gp_Vec normal;
            BRepGProp_Face(face).Normal(uv.X(), uv.Y(), point, normal);
            const Vec3 other = normals.emplace(std::pair(edges.Add(edge), i), normal.XYZ()).first->second;
            sharpest = std::max(sharpest, angleBetween(other, normal.XYZ()));
        }
    });
    return sharpest;
}

int freeEdgesOf(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape edges;
    std::map<int, int> uses;
    forEachUse(shape, [&](const TopoDS_Edge& edge, const TopoDS_Face&) { ++uses[edges.Add(edge)]; });
    return int(std::ranges::count_if(uses, [](const auto& use) { return use.second == 1; }));
}

std::vector<Decision> decisionsOf(const Outcome& outcome, DecisionKind kind) {
    std::vector<Decision> some = outcome.decisions;
    std::erase_if(some, [&](const Decision& decision) { return decision.id.kind != kind; });
    return some;
}

bool has(const std::vector<Fault>& faults, FaultKind kind) {
    return std::ranges::count(faults, kind, &Fault::kind) > 0;
}

}  // namespace brepair::test

#include "core/beautify/open_faces.h"

#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_Splitter.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRep_Tool.hxx>
#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <set>

#include "core/geometry/errors.h"

namespace brepair::regular {
namespace {

/// The parameter line opposite each seam of a free-form face.
void addKnives(const TopoDS_Face& face, TopTools_ListOfShape& knives) {
    const Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
    if (surface.IsNull() || BRepAdaptor_Surface(face, false).GetType() <= GeomAbs_Torus) return;
    std::set<bool> runsAlongV;
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next()) {
        if (!BRep_Tool::IsClosed(TopoDS::Edge(edge.Current()), face)) continue;
        const BRepAdaptor_Curve2d seam(TopoDS::Edge(edge.Current()), face);
        const gp_XY step = seam.Value(seam.LastParameter()).XY() - seam.Value(seam.FirstParameter()).XY();
        runsAlongV.insert(std::abs(step.Y()) > std::abs(step.X()));
    }
    for (const bool alongV : runsAlongV) {
        const BRepAdaptor_Surface range(face);
        const gp_XY low(range.FirstUParameter(), range.FirstVParameter());
        const gp_XY high(range.LastUParameter(), range.LastVParameter());
        const gp_XY middle = (low + high) / 2;
        BRepBuilderAPI_MakeEdge knife = alongV ? BRepBuilderAPI_MakeEdge(surface->UIso(middle.X()), low.Y(), high.Y())
                                               : BRepBuilderAPI_MakeEdge(surface->VIso(middle.Y()), low.X(), high.X());
        if (knife.IsDone()) knives.Append(knife.Edge());
    }
}

}  // namespace

Opened withOpenFaces(const TopoDS_Shape& shape) {
    TopTools_ListOfShape knives;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        addKnives(TopoDS::Face(face.Current()), knives);
    if (knives.IsEmpty()) return {shape, new BRepTools_History};
    TopTools_ListOfShape arguments;
    arguments.Append(shape);
    BRepAlgoAPI_Splitter splitter;
    splitter.SetArguments(arguments);
    splitter.SetTools(knives);
    splitter.SetNonDestructive(true);
    splitter.Build();
    if (!splitter.IsDone())
        throw InputError("has a closed free-form face that cannot be divided; split it at its seam");
    return {splitter.Shape(), splitter.History()};
}

}  // namespace brepair::regular

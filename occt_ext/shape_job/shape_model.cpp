#include "occt_ext/shape_job/shape_model.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Vertex.hxx>

#include <optional>

#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/triangle_soup.h"

namespace brepair {
namespace {

/// The corners of a flat triangular face, anticlockwise seen from outside.
std::optional<std::array<Vec3, 3>> cornersOf(const TopoDS_Face& face) {
    TopLoc_Location location;
    if (BRep_Tool::Surface(face, location).IsNull() || BRepAdaptor_Surface(face, false).GetType() != GeomAbs_Plane)
        return {};
    std::vector<std::array<TopoDS_Vertex, 2>> sides;
    for (TopExp_Explorer use(face, TopAbs_EDGE); use.More(); use.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(use.Current());
        const auto& [from, to] =
            sides.emplace_back(std::array{TopExp::FirstVertex(edge, true), TopExp::LastVertex(edge, true)});
        if (sides.size() > 3 || from.IsNull() || to.IsNull() || !BRep_Tool::IsGeometric(edge) ||
            BRepAdaptor_Curve(edge).GetType() != GeomAbs_Line)
            return {};
    }
    if (sides.size() != 3) return {};
    const TopoDS_Vertex& third = sides[1][0].IsSame(sides[0][1]) ? sides[1][1] : sides[1][0];
    return std::array{BRep_Tool::Pnt(sides[0][0]).XYZ(), BRep_Tool::Pnt(sides[0][1]).XYZ(),
                      BRep_Tool::Pnt(third).XYZ()};
}

bool isAssembly(const TopoDS_Shape& shape) {
    if (shape.ShapeType() != TopAbs_COMPOUND) return false;
    bool places = false;
    for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next()) {
        const TopoDS_Shape& own = child.Value();
        if (isLoneFace(own)) return false;
        places = places || (own.ShapeType() <= TopAbs_SOLID && !own.Location().IsIdentity()) || isAssembly(own);
    }
    return places;
}

void addParts(const TopoDS_Shape& assembly, TopTools_MapOfShape& seen, std::vector<TopoDS_Shape>& parts) {
    for (TopoDS_Iterator child(assembly, false, false); child.More(); child.Next()) {
        const TopoDS_Shape own = child.Value().Located({});
        if (!seen.Add(own)) continue;
        if (isAssembly(own))
            addParts(own, seen, parts);
        else
            parts.push_back(own);
    }
}

}  // namespace

TopoDS_Shape withFacetsAsMesh(const TopoDS_Shape& shape) {
    if (shape.IsNull() || TopExp_Explorer(shape, TopAbs_SOLID).More()) return shape;
    TriangleSoup soup(shape.NbChildren());
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        const auto corners = cornersOf(TopoDS::Face(face.Current()));
        if (!corners) return shape;
        soup.add((*corners)[0], (*corners)[1], (*corners)[2]);
    }
    return soup.mesh().triangles.empty() ? shape : shapeOf(soup.mesh());
}

bool isLoneFace(const TopoDS_Shape& shape) {
    TopExp_Explorer face(shape, TopAbs_FACE);
    if (!face.More()) return false;
    face.Next();
    return !face.More() && !TopExp_Explorer(shape, TopAbs_SOLID).More();
}

std::vector<TopoDS_Shape> partsOf(const TopoDS_Shape& shape) {
    TopTools_MapOfShape seen;
    std::vector<TopoDS_Shape> parts;
    if (isAssembly(shape)) addParts(shape, seen, parts);
    return parts;
}

}  // namespace brepair

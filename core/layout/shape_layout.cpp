#include "core/layout/shape_layout.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepClass3d.hxx>
#include <BRepGProp.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <GCPnts_TangentialDeflection.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Vertex.hxx>

#include <fmt/format.h>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/errors.h"
#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

constexpr int none = Layout::none;

Surface about(SurfaceKind kind, const gp_Ax3& frame, double radius = 0) {
    return {kind, frame.Location().XYZ(), frame.Direction().XYZ(), radius};
}

/// \param inside a point of the face, which tells the nappe of a cone and the sheet of a torus that crosses its axis.
Surface analyticOf(const BRepAdaptor_Surface& face, const Vec3& inside) {
    switch (face.GetType()) {
        case GeomAbs_Plane: return {SurfaceKind::Plane, inside, face.Plane().Axis().Direction().XYZ()};
        case GeomAbs_Cylinder:
            return about(SurfaceKind::Cylinder, face.Cylinder().Position(), face.Cylinder().Radius());
        case GeomAbs_Sphere: return about(SurfaceKind::Sphere, face.Sphere().Position(), face.Sphere().Radius());
        case GeomAbs_Cone: {
            Surface cone = about(SurfaceKind::Cone, face.Cone().Position());
            const auto [radius, height] = profileOf(axisOf(cone), inside);
            cone.origin += cone.axis * height;
            cone.radius = radius;
            cone.halfAngle = std::copysign(face.Cone().SemiAngle(), dot(inside - face.Cone().Apex().XYZ(), cone.axis));
            return cone;
        }
        default: {
            Surface apple = about(SurfaceKind::Torus, face.Torus().Position(), face.Torus().MinorRadius());
            Surface lemon = apple;
            apple.majorRadius = face.Torus().MajorRadius();
            lemon.majorRadius = -apple.majorRadius;
            return distance(lemon, inside) < distance(apple, inside) / 2 ? lemon : apple;
        }
    }
}

[[noreturn]] void refuse(const TopoDS_Edge& edge, std::string_view what) {
    const Vec3 p = guideOf(edge).front();
    throw InputError(
        fmt::format("the edge at {:.6g} {:.6g} {:.6g} {}; repair the model first", p.X(), p.Y(), p.Z(), what));
}

/// The patches to the left and the right of each edge.
std::vector<std::array<int, 2>> sidesOf(const std::vector<TopoDS_Face>& faces,
                                        const TopTools_IndexedMapOfShape& edges) {
    std::vector<std::array<int, 2>> sides(edges.Extent(), {none, none});
    for (int patch = 0; patch < int(faces.size()); ++patch) {
        for (TopExp_Explorer use(faces[patch], TopAbs_EDGE); use.More(); use.Next()) {
            const TopoDS_Edge& edge = TopoDS::Edge(use.Current());
            const bool forward = edge.Orientation() == TopAbs_FORWARD;
            if (BRep_Tool::Degenerated(edge) || (!forward && edge.Orientation() != TopAbs_REVERSED)) continue;
            int& side = sides[edges.FindIndex(edge) - 1][forward ? 0 : 1];
            if (side != none) refuse(edge, "has more than two faces, or two that disagree on the outside");
            side = patch;
        }
    }
    return sides;
}

void traceBorders(const TopoDS_Shape& shape, ShapeLayout& traced) {
    Layout& layout = traced.layout;
    TopTools_IndexedMapOfShape edges;
    TopExp::MapShapes(shape, TopAbs_EDGE, edges);
    TopTools_IndexedMapOfShape vertices;
    const auto sides = sidesOf(traced.faces, edges);
    for (int e = 0; e < edges.Extent(); ++e) {
        const auto [left, right] = sides[e];
        if (left == right) continue;
        const TopoDS_Edge edge = TopoDS::Edge(edges(e + 1).Oriented(TopAbs_FORWARD));
        if (TopExp::FirstVertex(edge).IsNull() || TopExp::LastVertex(edge).IsNull())
            throw InputError("an edge has no end; repair the model first");
        Layout::Border border{left,
                              right,
                              vertices.Add(TopExp::FirstVertex(edge)) - 1,
                              vertices.Add(TopExp::LastVertex(edge)) - 1,
                              guideOf(edge),
                              Layout::Hold::Free,
                              Layout::Id(e)};
        if (left == none) {
            std::swap(border.left, border.right);
            std::swap(border.from, border.to);
            std::ranges::reverse(border.guide);
        }
        layout.borders.push_back(std::move(border));
        traced.edges.push_back(edge);
    }

    std::vector<int> valence(vertices.Extent());
    for (const Layout::Border& border : layout.borders) {
        ++valence[border.from];
        ++valence[border.to];
    }
    std::vector<int> junctionOf(vertices.Extent(), none);
    for (Layout::Border& border : layout.borders) {
        if (border.from == border.to) border.guide.back() = border.guide.front();
        if (border.from == border.to && valence[border.from] == 2) {
            border.from = border.to = none;
            continue;
        }
        for (int* end : {&border.from, &border.to}) {
            if (junctionOf[*end] == none) {
                junctionOf[*end] = int(layout.junctions.size());
                layout.junctions.push_back(
                    {BRep_Tool::Pnt(TopoDS::Vertex(vertices(*end + 1))).XYZ(), Layout::Id(*end)});
            }
            *end = junctionOf[*end];
        }
    }
}

void findShells(const TopoDS_Shape& shape, const TopTools_IndexedMapOfShape& faces, Layout& layout) {
    DisjointSets joined(layout.patches.size());
    for (const Layout::Border& border : layout.borders)
        if (border.right != none) joined.unite(border.left, border.right);
    for (int p = 0; p < int(layout.patches.size()); ++p) {
        const int first = joined.find(p);
        layout.patches[p].shell = first == p ? int(layout.shells.size()) : layout.patches[first].shell;
        if (first == p) layout.shells.emplace_back();
    }
    for (const Layout::Border& border : layout.borders)
        if (border.right == none) layout.shells[layout.patches[border.left].shell].closed = false;

    auto indexOf = [&](const TopoDS_Shape& shell) {
        const TopExp_Explorer face(shell, TopAbs_FACE);
        return face.More() ? layout.patches[faces.FindIndex(face.Current()) - 1].shell : none;
    };
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) {
        if (solid.Current().NbChildren() < 2) continue;
        const TopoDS_Shell outside = BRepClass3d::OuterShell(TopoDS::Solid(solid.Current()));
        const int outer = outside.IsNull() ? none : indexOf(outside);
        if (outer == none || !layout.shells[outer].closed) continue;
        for (TopExp_Explorer shell(solid.Current(), TopAbs_SHELL); shell.More(); shell.Next())
            if (const int inner = indexOf(shell.Current()); inner != none && inner != outer)
                layout.shells[inner].voidOf = outer;
    }
}

}  // namespace

Surface surfaceOf(const TopoDS_Face& face) {
    const BRepAdaptor_Surface adaptor(face);
    const gp_XY low(adaptor.FirstUParameter(), adaptor.FirstVParameter());
    const gp_XY high(adaptor.LastUParameter(), adaptor.LastVParameter());
    const bool reversed = face.Orientation() == TopAbs_REVERSED;
    // A copy, since an edge has one parameter curve for each surface, and two faces of the input may share theirs.
    if (adaptor.GetType() > GeomAbs_Torus)
        return surfaceOf(SplineSurface(Handle(Geom_Surface)::DownCast(BRep_Tool::Surface(face)->Copy()), low, high),
                         reversed);

    gp_Pnt inside;
    gp_Vec du;
    gp_Vec dv;
    // Off the middle, where a symmetric face may have a pole.
    const gp_XY uv = low + (high - low) * 0.45;
    adaptor.D1(uv.X(), uv.Y(), inside, du, dv);
    Surface surface = analyticOf(adaptor, inside.XYZ());
    const bool against = (dot(footOn(surface, inside.XYZ()).normal, du.Crossed(dv).XYZ()) < 0) != reversed;
    if (surface.kind != SurfaceKind::Plane)
        surface.hollow = against;
    else if (against)
        surface.axis.Reverse();
    return surface;
}

std::vector<Vec3> guideOf(const TopoDS_Edge& edge) {
    const BRepAdaptor_Curve curve(edge);
    const double first = curve.FirstParameter();
    const double last = curve.LastParameter();
    if (curve.GetType() == GeomAbs_Line) return {curve.Value(first).XYZ(), curve.Value(last).XYZ()};
    constexpr double turn = 15 * degree;
    const int fewest = curve.GetType() == GeomAbs_Circle ? 3 : 7;
    const GCPnts_TangentialDeflection stations(curve, turn, Precision::Infinite(), fewest);
    std::vector<Vec3> guide;
    for (int i = 1; i <= stations.NbPoints(); ++i) guide.push_back(stations.Value(i).XYZ());
    return guide;
}

ShapeLayout layoutOf(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape faces;
    if (!shape.IsNull()) TopExp::MapShapes(shape, TopAbs_FACE, faces);
    if (faces.IsEmpty()) throw InputError("holds no face");
    ShapeLayout traced;
    Layout& layout = traced.layout;
    for (int f = 1; f <= faces.Extent(); ++f) {
        const TopoDS_Face& face = traced.faces.emplace_back(TopoDS::Face(faces(f)));
        if (BRep_Tool::Surface(face).IsNull()) throw InputError("holds a mesh, not faces; convert it first");
        GProp_GProps area;
        BRepGProp::SurfaceProperties(face, area);
        layout.patches.push_back(
            {surfaceOf(face), 0, area.CentreOfMass().XYZ(), false, Layout::Id(f), std::abs(area.Mass())});
    }
    traceBorders(shape, traced);
    findShells(shape, faces, layout);
    for (const Layout::Border& border : layout.borders) {
        for (const int patch : {border.left, border.right}) {
            if (patch == none) continue;
            for (const Vec3& point : border.guide)
                layout.tolerance = std::max(layout.tolerance, distance(layout.patches[patch].surface, point));
        }
    }
    return traced;
}

}  // namespace brepair

#include "viewer/scene/faces.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRepTools.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>

#include <set>

#include "core/layout/shape_layout.h"
#include "core/mesh/mesh_shape.h"

namespace brepair::viewer {
namespace {

TopTools_IndexedMapOfShape facesOf(const TopoDS_Shape& shape) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    return faces;
}

std::vector<std::set<int>> neighboursIn(const TopoDS_Shape& shape, const TopTools_IndexedMapOfShape& faces) {
    TopTools_IndexedDataMapOfShapeListOfShape facesAtEdge;
    TopExp::MapShapesAndUniqueAncestors(shape, TopAbs_EDGE, TopAbs_FACE, facesAtEdge);
    std::vector<std::set<int>> neighbours(faces.Extent());
    for (int e = 1; e <= facesAtEdge.Extent(); ++e)
        for (const TopoDS_Shape& a : facesAtEdge(e))
            for (const TopoDS_Shape& b : facesAtEdge(e))
                if (!a.IsSame(b)) neighbours[faces.FindIndex(a) - 1].insert(faces.FindIndex(b) - 1);
    return neighbours;
}

}  // namespace

std::optional<Surface> analyticSurfaceOf(const TopoDS_Shape& shape, int face) {
    if (isMesh(shape)) return {};
    const TopoDS_Face own = TopoDS::Face(facesOf(shape)(face + 1));
    if (BRepAdaptor_Surface(own, false).GetType() > GeomAbs_Torus) return {};
    return surfaceOf(own);
}

std::vector<SurfaceKind> surfaceKindsOf(const TopoDS_Shape& shape) {
    std::vector<SurfaceKind> kinds;
    if (shape.IsNull() || isMesh(shape)) return kinds;
    const TopTools_IndexedMapOfShape faces = facesOf(shape);
    for (int f = 1; f <= faces.Extent(); ++f)
        kinds.push_back(
            std::min(SurfaceKind(BRepAdaptor_Surface(TopoDS::Face(faces(f)), false).GetType()), SurfaceKind::Spline));
    return kinds;
}

bool shareAnEdge(const TopoDS_Shape& shape, int a, int b) { return neighboursIn(shape, facesOf(shape))[a].contains(b); }

std::vector<int> reliefAround(const TopoDS_Shape& shape, int face) {
    const TopTools_IndexedMapOfShape faces = facesOf(shape);
    const std::vector<std::set<int>> neighbours = neighboursIn(shape, faces);
    std::vector<int> smallest;
    for (int host = 0; host < faces.Extent(); ++host) {
        if (host == face || faces(host + 1).NbChildren() < 2) continue;
        std::vector<int> relief{face};
        std::set<int> seen{face, host};
        for (size_t head = 0; head < relief.size(); ++head)
            for (const int next : neighbours[relief[head]])
                if (seen.insert(next).second) relief.push_back(next);
        // What holds the outline of the host is the part itself.
        const TopTools_IndexedMapOfShape rim = [&] {
            TopTools_IndexedMapOfShape edges;
            TopExp::MapShapes(BRepTools::OuterWire(TopoDS::Face(faces(host + 1))), TopAbs_EDGE, edges);
            return edges;
        }();
        auto holdsRim = [&](int own) {
            for (TopExp_Explorer edge(faces(own + 1), TopAbs_EDGE); edge.More(); edge.Next())
                if (rim.Contains(edge.Current())) return true;
            return false;
        };
        auto touchesHost = [&](int own) { return neighbours[own].contains(host); };
        if ((smallest.empty() || relief.size() < smallest.size()) && std::ranges::any_of(relief, touchesHost) &&
            std::ranges::none_of(relief, holdsRim))
            smallest = std::move(relief);
    }
    return smallest;
}

Vec3 pointOn(const Tessellation& shape, const std::vector<int>& elements) {
    // The centre of the widest circle within a triangle.
    Vec3 best;
    double widest = -1;
    for (const int t : shape.trianglesOf(elements)) {
        Vec3 centre;
        double perimeter = 0;
        for (int k = 0; k < 3; ++k) {
            const double side = distance(shape.mesh.corner(t, (k + 1) % 3), shape.mesh.corner(t, (k + 2) % 3));
            centre += shape.mesh.corner(t, k) * side;
            perimeter += side;
        }
        if (perimeter == 0 || norm(shape.mesh.areaVector(t)) / perimeter <= widest) continue;
        widest = norm(shape.mesh.areaVector(t)) / perimeter;
        best = centre / perimeter;
    }
    return best;
}

std::optional<double> angleOf(const Surface& a, const Surface& b) {
    if (a.kind == SurfaceKind::Sphere || b.kind == SurfaceKind::Sphere) return {};
    const double between = std::atan2(norm(cross(a.axis, b.axis)), std::abs(dot(a.axis, b.axis)));
    return a.hasAxis() != b.hasAxis() ? pi / 2 - between : between;
}

std::optional<double> separationOf(const Surface& a, const Surface& b, const Vec3& point) {
    constexpr double parallel = 3 * degree;
    if (a.kind > b.kind) return separationOf(b, a, point);
    if (angleOf(a, b).value_or(0) > parallel) return {};
    auto coreOf = [](const Surface& surface, const Vec3& near) {
        if (surface.kind == SurfaceKind::Plane) return nearestOn(surface, near);
        return surface.origin + surface.axis * (surface.hasAxis() ? dot(near - surface.origin, surface.axis) : 0);
    };
    const bool swapped = a.kind == SurfaceKind::Sphere;
    const Vec3 there = coreOf(swapped ? a : b, point);
    return distance(there, coreOf(swapped ? b : a, there));
}

}  // namespace brepair::viewer

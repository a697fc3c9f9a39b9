#include "core/mesh/mesh_shape.h"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>

#include "core/geometry/parallel.h"

namespace brepair {

TopoDS_Shape shapeOf(const Mesh& mesh) {
    TopoDS_Face face;
    if (mesh.triangles.empty()) {
        BRep_Builder().MakeFace(face);
        return face;
    }
    const Handle(Poly_Triangulation) facets = new Poly_Triangulation(mesh.pointCount(), mesh.triangleCount(), false);
    forEachIndex(mesh.pointCount(), [&](int v) { facets->SetNode(v + 1, mesh.points[v]); });
    forEachIndex(mesh.triangleCount(), [&](int t) {
        const auto [a, b, c] = mesh.triangles[t];
        facets->SetTriangle(t + 1, Poly_Triangle(a + 1, b + 1, c + 1));
    });
    BRep_Builder().MakeFace(face, facets);
    return face;
}

Mesh meshOf(const TopoDS_Shape& shape) {
    Mesh mesh;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        TopLoc_Location location;
        const auto& facets = BRep_Tool::Triangulation(TopoDS::Face(face.Current()), location);
        if (facets.IsNull()) continue;
        const gp_Trsf& placement = location.Transformation();
        const bool reversed = (face.Current().Orientation() == TopAbs_REVERSED) != placement.IsNegative();
        const int base = mesh.pointCount() - 1;
        const int first = mesh.triangleCount();
        mesh.points.resize(mesh.points.size() + facets->NbNodes());
        mesh.triangles.resize(mesh.triangles.size() + facets->NbTriangles());
        forEachIndex(facets->NbNodes(), [&](int n) {
            const gp_Pnt node = facets->Node(n + 1);
            mesh.points[base + n + 1] = (location.IsIdentity() ? node : node.Transformed(placement)).XYZ();
        });
        forEachIndex(facets->NbTriangles(), [&](int t) {
            const Poly_Triangle& ids = facets->Triangle(t + 1);
            mesh.triangles[first + t] = {base + ids(1), base + ids(reversed ? 3 : 2), base + ids(reversed ? 2 : 3)};
        });
    }
    return mesh;
}

bool isMesh(const TopoDS_Shape& shape) {
    TopExp_Explorer face(shape, TopAbs_FACE);
    if (!face.More()) return false;
    TopLoc_Location location;
    for (; face.More(); face.Next())
        if (!BRep_Tool::Surface(TopoDS::Face(face.Current()), location).IsNull()) return false;
    return true;
}

}  // namespace brepair

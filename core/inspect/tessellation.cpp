#include "core/inspect/tessellation.h"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Message_ProgressScope.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

/// Of the part's size: a fifth of a pixel when the part fills a window.
constexpr double chordShare = 2e-4;
constexpr double widestTurn = 12 * degree;

void addNormals(const TopoDS_Face& face, const Poly_Triangulation& facets, std::vector<Vec3>& normals) {
    const BRepGProp_Face surface(face);
    for (int n = 1; n <= facets.NbNodes(); ++n) {
        gp_Pnt point;
        gp_Vec normal;
        surface.Normal(facets.UVNode(n).X(), facets.UVNode(n).Y(), point, normal);
        normals.push_back(normal.Magnitude() > Precision::Confusion() ? unit(normal.XYZ()) : Vec3());
    }
}

void addFace(const TopoDS_Face& face, TopTools_IndexedMapOfShape& drawnEdges, Tessellation& result) {
    TopLoc_Location location;
    const auto& facets = BRep_Tool::Triangulation(face, location);
    if (facets.IsNull() || !facets->HasUVNodes()) {
        ++result.failedFaces;
        return;
    }
    Mesh& mesh = result.mesh;
    const Mesh own = meshOf(face);
    const int base = mesh.pointCount();
    mesh.points.insert(mesh.points.end(), own.points.begin(), own.points.end());
    for (const auto [a, b, c] : own.triangles) mesh.triangles.push_back({base + a, base + b, base + c});
    addNormals(face, *facets, result.normals);
    for (int n = 1; n <= facets->NbNodes(); ++n) result.parameters.push_back(facets->UVNode(n).XY());
    for (TopExp_Explorer explorer(face, TopAbs_EDGE); explorer.More(); explorer.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(explorer.Current());
        const auto& polygon = BRep_Tool::PolygonOnTriangulation(edge, facets, location);
        if (polygon.IsNull() || BRep_Tool::IsClosed(edge, face) || drawnEdges.Contains(edge)) continue;
        drawnEdges.Add(edge);
        for (int n = 1; n < polygon->NbNodes(); ++n)
            result.edges.push_back({own.points[polygon->Node(n) - 1], own.points[polygon->Node(n + 1) - 1]});
    }
}

}  // namespace

std::vector<int> Tessellation::trianglesOf(const std::vector<int>& elements) const {
    if (!hasFaces()) return elements;
    std::vector<int> triangles;
    for (const int face : elements)
        for (int t = firstTriangles.at(face); t < firstTriangles.at(face + 1); ++t) triangles.push_back(t);
    return triangles;
}

Tessellation tessellationOf(const TopoDS_Shape& shape, const Message_ProgressRange& progress) {
    if (shape.IsNull()) return {};
    if (isMesh(shape)) return {meshOf(shape)};
    Bnd_Box box;
    BRepBndLib::Add(shape, box, false);
    if (box.IsVoid()) return {};

    // The mesher hangs its triangles on the faces, which other threads read and the writers would save.
    const TopoDS_Shape copy = BRepBuilderAPI_Copy(shape, false).Shape();
    Tessellation result{.chordHeight = std::max(chordShare * std::sqrt(box.SquareExtent()), Precision::Confusion())};
    IMeshTools_Parameters parameters;
    parameters.Deflection = result.chordHeight;
    parameters.Angle = widestTurn;
    parameters.InParallel = true;
    Message_ProgressScope scope(progress, nullptr, 1);
    const BRepMesh_IncrementalMesh mesher(copy, parameters, scope.Next());
    if (scope.UserBreak()) throw Cancelled();

    TopTools_IndexedMapOfShape faces;
    TopTools_IndexedMapOfShape drawnEdges;
    TopExp::MapShapes(copy, TopAbs_FACE, faces);
    result.firstTriangles = {0};
    for (int f = 0; f < faces.Extent(); ++f) {
        addFace(TopoDS::Face(faces(f + 1)), drawnEdges, result);
        result.faces.resize(result.mesh.triangles.size(), f);
        result.firstTriangles.push_back(result.mesh.triangleCount());
    }
    return result;
}

}  // namespace brepair

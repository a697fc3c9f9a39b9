#include "core/inspect/tessellation.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GCPnts_TangentialDeflection.hxx>
#include <Geom_Plane.hxx>
#include <Message_ProgressScope.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS.hxx>

#include <tbb/parallel_for.h>

#include "core/geometry/errors.h"
#include "core/geometry/surface_search.h"
#include "core/mesh/mesh_shape.h"
#include "core/mesh/patch.h"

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

/// The triangles of one face, and the chords of each edge that it uses; none for a seam.
struct Facets {
    Tessellation own;
    std::vector<std::vector<Segment>> edges;
};

Facets facetsOf(const TopoDS_Face& meshed) {
    TopLoc_Location location;
    const auto& triangles = BRep_Tool::Triangulation(meshed, location);
    if (triangles.IsNull() || !triangles->HasUVNodes()) return {{.failedFaces = 1}};
    Facets facets{{meshOf(meshed)}};
    const std::vector<Vec3>& points = facets.own.mesh.points;
    addNormals(meshed, *triangles, facets.own.normals);
    for (int n = 1; n <= triangles->NbNodes(); ++n) facets.own.parameters.push_back(triangles->UVNode(n).XY());
    for (TopExp_Explorer explorer(meshed, TopAbs_EDGE); explorer.More(); explorer.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(explorer.Current());
        const auto& polygon = BRep_Tool::PolygonOnTriangulation(edge, triangles, location);
        std::vector<Segment>& chords = facets.edges.emplace_back();
        if (polygon.IsNull() || BRep_Tool::IsClosed(edge, meshed)) continue;
        for (int n = 1; n < polygon->NbNodes(); ++n)
            chords.push_back({points[polygon->Node(n) - 1], points[polygon->Node(n + 1) - 1]});
    }
    return facets;
}

/// \param make gives a pointer to the `Facets` of a face; it is called in parallel.
template <class Make>
Tessellation gathered(const TopoDS_Shape& shape, double chordHeight, const Make& make) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    std::vector<std::shared_ptr<const Facets>> all(faces.Extent());
    tbb::parallel_for(0, faces.Extent(), [&](int f) { all[f] = make(TopoDS::Face(faces(f + 1))); });
    Tessellation result{.firstTriangles = {0}, .chordHeight = chordHeight};
    TopTools_MapOfShape drawn;
    for (int f = 0; f < faces.Extent(); ++f) {
        const Tessellation& own = all[f]->own;
        append(result.mesh, own.mesh);
        result.normals.insert(result.normals.end(), own.normals.begin(), own.normals.end());
        result.parameters.insert(result.parameters.end(), own.parameters.begin(), own.parameters.end());
        result.failedFaces += own.failedFaces;
        result.faces.resize(result.mesh.triangles.size(), f);
        result.firstTriangles.push_back(result.mesh.triangleCount());
        TopExp_Explorer edge(faces(f + 1), TopAbs_EDGE);
        for (const std::vector<Segment>& chords : all[f]->edges) {
            if (!chords.empty() && drawn.Add(edge.Current()))
                result.edges.insert(result.edges.end(), chords.begin(), chords.end());
            edge.Next();
        }
    }
    return result;
}

/// The mesher hangs its triangles on the faces, which other threads read and the writers would save.
TopoDS_Shape meshedCopyOf(const TopoDS_Shape& shape, double chordHeight, const Message_ProgressRange& progress = {}) {
    const TopoDS_Shape copy = BRepBuilderAPI_Copy(shape, false).Shape();
    IMeshTools_Parameters parameters;
    parameters.Deflection = chordHeight;
    parameters.Angle = widestTurn;
    parameters.InParallel = shape.ShapeType() != TopAbs_FACE;
    const BRepMesh_IncrementalMesh mesher(copy, parameters, progress);
    return copy;
}

/// A plane face with holes by ear clipping, which takes a small share of the mesher's time where they are many. Empty
/// unless its wires are in order, the outer one first, and the triangles cover it once.
std::optional<Facets> perforatedFacetsOf(const TopoDS_Face& face, double chordHeight) {
    const auto plane = Handle(Geom_Plane)::DownCast(BRep_Tool::Surface(face));
    if (plane.IsNull() || face.NbChildren() < 2) return {};
    Facets facets;
    std::vector<patching::Loop> loops;
    Vec3 area;
    for (TopoDS_Iterator wire(face); wire.More(); wire.Next()) {
        patching::Loop& loop = loops.emplace_back();
        for (TopoDS_Iterator edge(wire.Value()); edge.More(); edge.Next()) {
            // The mesher halves both limits on edges, so the faces beyond have the same points.
            const GCPnts_TangentialDeflection stations(BRepAdaptor_Curve(TopoDS::Edge(edge.Value())), widestTurn / 2,
                                                       chordHeight / 2);
            const int count = stations.NbPoints();
            const bool rises = (edge.Value().Orientation() == TopAbs_FORWARD) == (face.Orientation() == TopAbs_FORWARD);
            std::vector<Segment>& chords = facets.edges.emplace_back();
            for (int i = 1; i < count; ++i) {
                loop.push_back(stations.Value(rises ? i : count + 1 - i).XYZ());
                chords.push_back({stations.Value(i).XYZ(), stations.Value(i + 1).XYZ()});
            }
        }
        if (loop.size() < 3) return {};
        if (face.Orientation() == TopAbs_REVERSED) std::ranges::reverse(loop);
        area += patching::areaVectorOf(loop);
        std::ranges::copy(loop, std::back_inserter(facets.own.mesh.points));
    }
    Mesh& mesh = facets.own.mesh;
    mesh.triangles = patching::ringOf(loops, 0);
    if (std::abs(patching::areaOf(mesh.triangles, mesh.points) - norm(area)) > 1e-6 * norm(area)) return {};
    facets.own.normals.assign(mesh.points.size(), unit(area));
    for (const Vec3& point : mesh.points) facets.own.parameters.push_back(locateOn(*plane, point, {}));
    return facets;
}

uint64_t keyOf(const TopoDS_Face& face, double chordHeight) {
    Digest digest;
    digest(BRep_Tool::Surface(face), face.Orientation(), chordHeight);
    for (TopExp_Explorer explorer(face, TopAbs_EDGE); explorer.More(); explorer.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(explorer.Current());
        double first = 0;
        double last = 0;
        digest(BRep_Tool::Curve(edge, first, last), edge.Orientation(), BRep_Tool::Tolerance(edge));
        digest(first, last, BRep_Tool::Pnt(TopExp::FirstVertex(edge)).XYZ(),
               BRep_Tool::Pnt(TopExp::LastVertex(edge)).XYZ());
    }
    return digest.value();
}

double chordHeightFor(double size) { return std::max(chordShare * size, Precision::Confusion()); }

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

    const double chordHeight = chordHeightFor(std::sqrt(box.SquareExtent()));
    Message_ProgressScope scope(progress, nullptr, 1);
    const TopoDS_Shape copy = meshedCopyOf(shape, chordHeight, scope.Next());
    if (scope.UserBreak()) throw Cancelled();
    return gathered(copy, chordHeight,
                    [](const TopoDS_Face& face) { return std::make_shared<Facets>(facetsOf(face)); });
}

Tessellation tessellationOf(const TopoDS_Shape& shape, double size, Memo& memo, const Message_ProgressRange& progress) {
    if (shape.IsNull() || isMesh(shape)) return tessellationOf(shape);
    const double chordHeight = chordHeightFor(size);
    return gathered(shape, chordHeight, [&](const TopoDS_Face& face) {
        if (progress.UserBreak()) throw Cancelled();
        return memo.get(keyOf(face, chordHeight), [&] {
            std::optional<Facets> quick = perforatedFacetsOf(face, chordHeight);
            return quick ? std::move(*quick) : facetsOf(TopoDS::Face(meshedCopyOf(face, chordHeight)));
        });
    });
}

}  // namespace brepair

#include "tests/support/parts.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_BooleanOperation.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <random>

#include "core/geometry/box_tree.h"
#include "core/mesh/mesh_shape.h"

namespace brepair::test {
namespace {

TopTools_IndexedMapOfShape partsOf(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
    TopTools_IndexedMapOfShape parts;
    TopExp::MapShapes(shape, type, parts);
    return parts;
}

TopoDS_Shape boolean(BOPAlgo_Operation kind, const TopoDS_Shape& a, const TopoDS_Shape& b) {
    TopTools_ListOfShape arguments;
    TopTools_ListOfShape tools;
    arguments.Append(a);
    tools.Append(b);
    BRepAlgoAPI_BooleanOperation operation;
    operation.SetOperation(kind);
    operation.SetArguments(arguments);
    operation.SetTools(tools);
    operation.SetNonDestructive(true);
    operation.Build();
    if (operation.HasErrors()) throw std::runtime_error("the Boolean operation failed");
    ShapeUpgrade_UnifySameDomain merging(operation.Shape());
    merging.Build();
    return merging.Shape();
}

template <class Blend>
TopoDS_Shape blend(const TopoDS_Shape& shape, double size, const EdgeChoice& chosen) {
    Blend maker(shape);
    const auto edges = partsOf(shape, TopAbs_EDGE);
    for (int i = 1; i <= edges.Extent(); ++i) {
        const TopoDS_Edge& edge = TopoDS::Edge(edges(i));
        if (BRep_Tool::Degenerated(edge)) continue;
        const BRepAdaptor_Curve curve(edge);
        if (!chosen || chosen(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2).XYZ()))
            maker.Add(size, edge);
    }
    return maker.Shape();
}

Mesh welded(const Mesh& loose) {
    constexpr double reach = 1e-7;  // mm; OCCT's own confusion distance
    std::vector<Box> boxes(loose.points.size());
    for (int v = 0; v < loose.pointCount(); ++v) boxes[v].add(loose.points[v]);
    const BoxTree tree(boxes);
    Mesh mesh;
    std::vector<int> ids(loose.points.size(), -1);
    for (int v = 0; v < loose.pointCount(); ++v) {
        if (ids[v] >= 0) continue;
        tree.forEachOverlap(boxes[v].grown(reach), [&](int near) { ids[near] = mesh.pointCount(); });
        mesh.points.push_back(loose.points[v]);
    }
    for (const auto& [a, b, c] : loose.triangles)
        if (ids[a] != ids[b] && ids[b] != ids[c] && ids[c] != ids[a])
            mesh.triangles.push_back({ids[a], ids[b], ids[c]});
    return mesh;
}

}  // namespace

TopoDS_Shape box(const Vec3& low, const Vec3& high) { return BRepPrimAPI_MakeBox(gp_Pnt(low), gp_Pnt(high)).Shape(); }

TopoDS_Shape cylinder(const Vec3& from, const Vec3& to, double radius) {
    return BRepPrimAPI_MakeCylinder(gp_Ax2(from, to - from), radius, distance(from, to)).Shape();
}

TopoDS_Shape cone(const Vec3& from, const Vec3& to, double fromRadius, double toRadius) {
    return BRepPrimAPI_MakeCone(gp_Ax2(from, to - from), fromRadius, toRadius, distance(from, to)).Shape();
}

TopoDS_Shape sphere(const Vec3& centre, double radius) {
    return BRepPrimAPI_MakeSphere(gp_Pnt(centre), radius).Shape();
}

TopoDS_Shape torus(const Vec3& centre, const Vec3& axis, double majorRadius, double minorRadius) {
    return BRepPrimAPI_MakeTorus(gp_Ax2(centre, axis), majorRadius, minorRadius).Shape();
}

TopoDS_Shape prism(const std::vector<Vec3>& outline, const Vec3& sweep) {
    BRepBuilderAPI_MakePolygon polygon;
    for (const Vec3& corner : outline) polygon.Add(gp_Pnt(corner));
    polygon.Close();
    return BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(polygon.Wire(), true).Face(), gp_Vec(sweep)).Shape();
}

TopoDS_Shape regularPrism(const Vec3& from, const Vec3& to, double radius, int sides) {
    const Vec3 x = perpendicular(to - from);
    const Vec3 y = cross(unit(to - from), x);
    std::vector<Vec3> outline(sides);
    for (int i = 0; i < sides; ++i)
        outline[i] = from + (x * std::cos(2 * pi * i / sides) + y * std::sin(2 * pi * i / sides)) * radius;
    return prism(outline, to - from);
}

TopoDS_Shape fuse(const TopoDS_Shape& a, const TopoDS_Shape& b) { return boolean(BOPAlgo_FUSE, a, b); }
TopoDS_Shape cut(const TopoDS_Shape& a, const TopoDS_Shape& b) { return boolean(BOPAlgo_CUT, a, b); }
TopoDS_Shape common(const TopoDS_Shape& a, const TopoDS_Shape& b) { return boolean(BOPAlgo_COMMON, a, b); }

TopoDS_Shape compound(const std::vector<TopoDS_Shape>& shapes) {
    TopoDS_Compound all;
    BRep_Builder().MakeCompound(all);
    for (const TopoDS_Shape& shape : shapes) BRep_Builder().Add(all, shape);
    return all;
}

TopoDS_Shape fillet(const TopoDS_Shape& shape, double radius, const EdgeChoice& chosen) {
    return blend<BRepFilletAPI_MakeFillet>(shape, radius, chosen);
}

TopoDS_Shape chamfer(const TopoDS_Shape& shape, double width, const EdgeChoice& chosen) {
    return blend<BRepFilletAPI_MakeChamfer>(shape, width, chosen);
}

TopoDS_Shape posed(const TopoDS_Shape& shape, unsigned seed) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    auto vector = [&] { return Vec3{normal(random), normal(random), normal(random)}; };
    gp_Trsf pose;
    const Vec3 axis = vector();
    pose.SetRotation(gp_Ax1(gp::Origin(), axis), std::uniform_real_distribution<double>(0.3, pi)(random));
    pose.SetTranslationPart(vector() * 20);
    return BRepBuilderAPI_Transform(shape, pose, true).Shape();
}

Mesh tessellate(const TopoDS_Shape& shape, double chordHeight, double angle) {
    const TopoDS_Shape copy = BRepBuilderAPI_Copy(shape).Shape();
    if (!BRepMesh_IncrementalMesh(copy, chordHeight, false, angle).IsDone())
        throw std::runtime_error("the tessellation failed");
    return welded(meshOf(copy));
}

Mesh inSinglePrecision(Mesh mesh) {
    for (Vec3& point : mesh.points) {
        for (int axis = 1; axis <= 3; ++axis) {
            // GCC 12's vectoriser drops a rounding to float that is widened again at once.
            const volatile auto rounded = float(point.Coord(axis));
            point.SetCoord(axis, rounded);
        }
    }
    return mesh;
}

Mesh shuffled(Mesh mesh, unsigned seed) {
    std::mt19937 random(seed);
    std::ranges::shuffle(mesh.triangles, random);
    for (auto& corners : mesh.triangles) std::rotate(corners.begin(), corners.begin() + random() % 3, corners.end());
    return mesh;
}

int countOf(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) { return partsOf(shape, type).Extent(); }

int countOf(const TopoDS_Shape& shape, GeomAbs_SurfaceType type) {
    const auto faces = partsOf(shape, TopAbs_FACE);
    int count = 0;
    for (int i = 1; i <= faces.Extent(); ++i)
        if (BRepAdaptor_Surface(TopoDS::Face(faces(i)), false).GetType() == type) ++count;
    return count;
}

double volumeOf(const TopoDS_Shape& shape) {
    GProp_GProps mass;
    BRepGProp::VolumeProperties(shape, mass);
    return mass.Mass();
}

double volumeOf(const Mesh& mesh) {
    double volume = 0;
    for (int t = 0; t < mesh.triangleCount(); ++t) volume += dot(mesh.corner(t, 0), mesh.areaVector(t)) / 3;
    return volume;
}

bool isClosedSolid(const TopoDS_Shape& shape) {
    if (countOf(shape, TopAbs_SOLID) == 0 || TopExp_Explorer(shape, TopAbs_FACE, TopAbs_SOLID).More()) return false;
    for (TopExp_Explorer shell(shape, TopAbs_SHELL); shell.More(); shell.Next())
        if (!BRep_Tool::IsClosed(shell.Current())) return false;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next())
        if (volumeOf(solid.Current()) <= 0) return false;
    return BRepCheck_Analyzer(shape).IsValid();
}

}  // namespace brepair::test

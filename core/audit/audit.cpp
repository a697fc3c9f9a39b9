#include "core/audit/audit.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Vertex.hxx>

#include <fmt/format.h>

#include <map>

#include "core/audit/mesh_audit.h"
#include "core/audit/stopping.h"
#include "core/audit/validity.h"
#include "core/audit/volume.h"
#include "core/geometry/disjoint_sets.h"
#include "core/geometry/together.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

FaceCounts countFaces(const TopoDS_Shape& shape) {
    FaceCounts counts;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        switch (BRepAdaptor_Surface(TopoDS::Face(face.Current()), false).GetType()) {
            case GeomAbs_Plane: ++counts.planes; break;
            case GeomAbs_Cylinder: ++counts.cylinders; break;
            case GeomAbs_Cone: ++counts.cones; break;
            case GeomAbs_Sphere: ++counts.spheres; break;
            case GeomAbs_Torus: ++counts.tori; break;
            default: ++counts.others;
        }
    }
    return counts;
}

/// The edges of `sheet` that an odd number of faces use, which is how `BRep_Tool::IsClosed` judges a shell.
std::vector<TopoDS_Edge> freeEdgesOf(const TopoDS_Shape& sheet) {
    TopTools_IndexedMapOfShape edges;
    std::vector<int> uses;
    for (TopExp_Explorer at(sheet.Oriented(TopAbs_FORWARD), TopAbs_EDGE); at.More(); at.Next()) {
        const TopoDS_Edge& edge = TopoDS::Edge(at.Current());
        const bool bounds = edge.Orientation() == TopAbs_FORWARD || edge.Orientation() == TopAbs_REVERSED;
        if (!bounds || BRep_Tool::Degenerated(edge)) continue;
        const int id = edges.Add(edge);
        uses.resize(edges.Extent());
        ++uses[id - 1];
    }
    std::vector<TopoDS_Edge> free;
    for (int id = 1; id <= edges.Extent(); ++id)
        if (uses[id - 1] % 2 == 1) free.push_back(TopoDS::Edge(edges(id)));
    return free;
}

/// One defect for each connected run of free edges.
void findOpenings(const TopoDS_Shape& shell, std::vector<Defect>& defects) {
    const std::vector<TopoDS_Edge> free = freeEdgesOf(shell);
    DisjointSets borders(free.size());
    TopTools_IndexedMapOfShape vertices;
    std::vector<int> firstEdgeAt;
    for (int e = 0; e < int(free.size()); ++e) {
        for (TopoDS_Iterator vertex(free[e]); vertex.More(); vertex.Next()) {
            const int id = vertices.Add(vertex.Value());
            firstEdgeAt.resize(vertices.Extent(), e);
            borders.unite(e, firstEdgeAt[id - 1]);
        }
    }
    std::map<int, std::vector<int>> edgesOf;
    for (int e = 0; e < int(free.size()); ++e) edgesOf[borders.find(e)].push_back(e);
    for (const auto& [first, edges] : edgesOf) {
        Defect opening = defectAt(free[first], DefectKind::Open,
                                  fmt::format("the shell is open along a border of {} edges", edges.size()));
        for (const int e : edges) opening.box.add(boundsOf(free[e]));
        opening.size = opening.box.diagonal();
        defects.push_back(opening);
    }
    if (free.empty()) defects.push_back(defectAt(shell, DefectKind::Open, "a shell has no edges that close it"));
}

std::vector<Defect> findClosureDefects(const TopoDS_Shape& shape) {
    std::vector<Defect> defects;
    for (TopExp_Explorer shell(shape, TopAbs_SHELL); shell.More(); shell.Next())
        if (!BRep_Tool::IsClosed(shell.Current())) findOpenings(shell.Current(), defects);

    TopExp_Explorer loose(shape, TopAbs_FACE, TopAbs_SOLID);
    if (loose.More()) {
        Defect defect = defectAt(loose.Current(), DefectKind::NoSolid, "");
        int count = 0;
        for (; loose.More(); loose.Next(), ++count) defect.box.add(boundsOf(loose.Current()));
        defect.description = fmt::format("{} faces belong to no solid", count);
        defect.size = defect.box.diagonal();
        defects.push_back(defect);
    } else if (!TopExp_Explorer(shape, TopAbs_FACE).More()) {
        defects.push_back({DefectKind::NoSolid, "there is no solid"});
    }
    return defects;
}

void measureBodies(const TopoDS_Shape& shape, Audit& result, const Message_ProgressRange& progress) {
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) {
        stopIfAsked(progress);
        ++result.bodies;
        result.voids += std::max(0, solid.Current().NbChildren() - 1);
        const double volume = enclosedVolumeOf(solid.Current());
        result.volume += volume;
        if (volume > 0) continue;
        result.defects.push_back(
            defectAt(solid.Current(), DefectKind::InsideOut, fmt::format("a body has a volume of {:.6g} mm³", volume)));
    }
}

double toleranceOf(const TopoDS_Shape& part) {
    if (part.ShapeType() == TopAbs_VERTEX) return BRep_Tool::Tolerance(TopoDS::Vertex(part));
    if (part.ShapeType() == TopAbs_EDGE) return BRep_Tool::Tolerance(TopoDS::Edge(part));
    return BRep_Tool::Tolerance(TopoDS::Face(part));
}

void measureTolerances(const TopoDS_Shape& shape, std::optional<double> allowed, Audit& result) {
    const double limit = std::max(allowed.value_or(HUGE_VAL), negligibleGap);
    // A vertex is at least as wide as its edges, so one that an edge accounts for is not named again.
    TopTools_IndexedMapOfShape named;
    for (const TopAbs_ShapeEnum type : {TopAbs_FACE, TopAbs_EDGE, TopAbs_VERTEX}) {
        for (TopExp_Explorer part(shape, type); part.More(); part.Next()) {
            const double width = toleranceOf(part.Current());
            result.widestTolerance = std::max(result.widestTolerance, width);
            if (width <= limit || named.Contains(part.Current())) continue;
            TopExp::MapShapes(part.Current(), named);
            Defect gap = defectAt(part.Current(), DefectKind::WideTolerance,
                                  fmt::format("a gap is covered by a tolerance of {:.3g} mm", width));
            gap.size = width;
            result.defects.push_back(gap);
        }
    }
}

}  // namespace

Audit audit(const TopoDS_Shape& shape, std::optional<double> tolerance, const Message_ProgressRange& progress) {
    stopIfAsked(progress);
    if (shape.IsNull()) return {.defects = {{DefectKind::NoSolid, "there is no solid"}}};
    if (isMesh(shape)) return auditMesh(meshOf(shape), progress);

    Audit result;
    std::vector<Defect> invalid;
    std::vector<Defect> open;
    runTogether([&] { invalid = findInvalidParts(shape, progress); },
                [&] {
                    open = findClosureDefects(shape);
                    measureBodies(shape, result, progress);
                    result.faces = countFaces(shape);
                });
    result.closed = open.empty();
    result.valid = invalid.empty() && result.defects.empty();
    result.defects.insert(result.defects.begin(), invalid.begin(), invalid.end());
    result.defects.insert(result.defects.begin(), open.begin(), open.end());
    measureTolerances(shape, tolerance, result);
    return result;
}

}  // namespace brepair

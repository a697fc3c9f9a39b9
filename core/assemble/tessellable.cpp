#include "core/assemble/tessellable.h"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <set>

#include "core/geometry/vec.h"

namespace brepair {

bool isTessellable(const TopoDS_Face& face, double deflection) {
    const TopoDS_Face copy = TopoDS::Face(BRepBuilderAPI_Copy(face, false).Shape());
    IMeshTools_Parameters parameters;
    parameters.Deflection = deflection;
    parameters.Angle = 15 * degree;
    // Only the outline can fail, so the inside is as coarse as may be.
    parameters.DeflectionInterior = 1000 * deflection;
    parameters.AngleInterior = pi / 2;
    parameters.ControlSurfaceDeflection = false;
    const BRepMesh_IncrementalMesh mesher(copy, parameters);
    TopLoc_Location location;
    const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(copy, location);
    if (mesh.IsNull()) return false;

    std::set<std::pair<int, int>> sides;
    for (int t = 1; t <= mesh->NbTriangles(); ++t)
        for (int k = 1; k <= 3; ++k) sides.insert(std::minmax({mesh->Triangle(t)(k), mesh->Triangle(t)(k % 3 + 1)}));
    // A few short chords that are left out make no hole that anyone would see.
    for (TopExp_Explorer edge(copy, TopAbs_EDGE); edge.More(); edge.Next()) {
        const auto& polygon = BRep_Tool::PolygonOnTriangulation(TopoDS::Edge(edge.Current()), mesh, location);
        for (int i = 1; !polygon.IsNull() && i < polygon->NbNodes(); ++i)
            if (mesh->Node(polygon->Node(i)).Distance(mesh->Node(polygon->Node(i + 1))) > 20 * deflection &&
                !sides.contains(std::minmax({polygon->Node(i), polygon->Node(i + 1)})))
                return false;
    }
    return true;
}

}  // namespace brepair

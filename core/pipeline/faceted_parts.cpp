#include "core/pipeline/faceted_parts.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>
#include <gp_Pln.hxx>

#include <algorithm>
#include <map>

#include "core/geometry/id_set.h"
#include "core/heal/parts.h"
#include "core/inspect/field_mesh.h"
#include "core/mesh/labels.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/rebuild_options.h"

namespace brepair {
namespace {

bool isStraight(const TopoDS_Edge& edge) {
    if (!BRep_Tool::IsGeometric(edge)) return false;
    const BRepAdaptor_Curve curve(edge);
    return curve.GetType() == GeomAbs_Line || (curve.GetType() == GeomAbs_BSplineCurve && curve.NbPoles() == 2);
}

void relabel(const std::vector<int>& labels, std::vector<int>& elements) {
    std::erase_if(elements, [&](int element) { return element >= std::ssize(labels); });
    for (int& element : elements) element = labels[element];
    makeSet(elements);
}

}  // namespace

bool isFaceted(const TopoDS_Shape& shape) {
    // A polygon of fewer sides, or a part with fewer slight bends, is as its designer drew it.
    constexpr int fewestSides = 12;
    const double slightest = std::cos(360 * degree / (fewestSides - 0.5));

    // Faces may be loose, so an edge is known by its middle.
    std::map<std::array<float, 3>, Vec3> normals;
    int slightBends = 0;
    bool allTriangles = true;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        const BRepAdaptor_Surface surface(TopoDS::Face(face.Current()), false);
        if (surface.GetType() != GeomAbs_Plane) return false;
        const gp_Ax3 axes = surface.Plane().Position();
        const Vec3 normal =
            axes.Direction().XYZ() * (axes.Direct() == (face.Current().Orientation() == TopAbs_FORWARD) ? 1 : -1);
        int sides = 0;
        for (TopExp_Explorer side(face.Current(), TopAbs_EDGE); side.More(); side.Next(), ++sides) {
            const TopoDS_Edge& edge = TopoDS::Edge(side.Current());
            if (!isStraight(edge) || TopExp::FirstVertex(edge).IsNull() || TopExp::LastVertex(edge).IsNull())
                return false;
            const Vec3 twice =
                BRep_Tool::Pnt(TopExp::FirstVertex(edge)).XYZ() + BRep_Tool::Pnt(TopExp::LastVertex(edge)).XYZ();
            const auto [other, isNew] =
                normals.try_emplace({float(twice.X()), float(twice.Y()), float(twice.Z())}, normal);
            slightBends +=
                int(!isNew && dot(other->second, normal) > slightest && norm(cross(other->second, normal)) > 1e-6);
        }
        allTriangles = allTriangles && sides == 3;
    }
    return !normals.empty() && (allTriangles || slightBends >= fewestSides);
}

Outcome convertFacets(const TopoDS_Shape& shape, const PipelineOptions& options, const Overrides& overrides, Memo& memo,
                      const TimeLimit& limit, const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, 5);
    FieldMesh fields = fieldMeshOf(shape, {});
    const LabelledMesh facets{std::move(fields.mesh), std::move(fields.elements)};
    Outcome repaired = repair(shapeOf(facets.mesh), options.repair, overrides, scope.Next());
    const RebuildOptions own = rebuildOptionsFor(repaired, options, limit);
    Outcome outcome = Conversion(repaired.shape, own, overrides, memo, scope.Next(4)).outcome();

    const std::vector<int> faceOf = facets.labelsOn(meshOf(repaired.shape));
    for (Decision& decision : outcome.decisions) relabel(faceOf, decision.place.inputElements);
    for (Fault& fault : outcome.faults) relabel(faceOf, fault.place.inputElements);
    auto adopt = [&](auto& items, auto& into) {
        for (auto& item : items) {
            relabel(facets.labels, item.place.inputElements);
            item.place.resultElements.clear();
            into.push_back(std::move(item));
        }
    };
    adopt(repaired.decisions, outcome.decisions);
    adopt(repaired.faults, outcome.faults);
    std::ranges::move(repaired.warnings, std::back_inserter(outcome.warnings));

    const TopTools_IndexedMapOfShape before = facesOf(shape);
    const TopTools_IndexedMapOfShape after = facesOf(outcome.shape);
    outcome.history = new BRepTools_History;
    for (int f = 0; f < after.Extent(); ++f) {
        const Decision& region = outcome.decisions[outcome.resultPieces[f]];
        const std::vector<int> faces = region.chosen.action == Action::Facets
                                           ? std::vector{faceOf[outcome.resultTriangles[f]]}
                                           : region.place.inputElements;
        for (const int face : faces) outcome.history->AddModified(before(face + 1), after(f + 1));
    }
    outcome.inputPieces.assign(before.Extent(), 0);
    outcome.resultTriangles.clear();
    outcome.reference = shape;
    outcome.buriesReference = !repaired.uncut.mesh.IsNull();
    outcome.tolerance = std::max(outcome.tolerance, repaired.tolerance);
    return outcome;
}

}  // namespace brepair

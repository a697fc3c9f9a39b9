#include "core/audit/validity.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepCheck_Result.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <set>

#include "core/audit/perforated.h"
#include "core/audit/stopping.h"
#include "core/audit/trimmed_face.h"
#include "core/geometry/failure.h"

namespace brepair {
namespace {

std::string_view meaningOf(BRepCheck_Status status) {
    switch (status) {
        case BRepCheck_InvalidPointOnCurve:
        case BRepCheck_InvalidPointOnCurveOnSurface:
        case BRepCheck_InvalidPointOnSurface: return "a vertex lies off its edge or face";
        case BRepCheck_No3DCurve:
        case BRepCheck_Multiple3DCurve:
        case BRepCheck_Invalid3DCurve:
        case BRepCheck_InvalidRange:
        case BRepCheck_InvalidDegeneratedFlag: return "an edge has no sound curve";
        case BRepCheck_NoCurveOnSurface:
        case BRepCheck_InvalidCurveOnSurface:
        case BRepCheck_InvalidCurveOnClosedSurface:
        case BRepCheck_InvalidSameRangeFlag:
        case BRepCheck_InvalidSameParameterFlag: return "an edge lies off its face";
        case BRepCheck_FreeEdge: return "an edge has one face only";
        case BRepCheck_InvalidMultiConnexity: return "an edge has more than two faces";
        case BRepCheck_EmptyWire:
        case BRepCheck_EmptyShell:
        case BRepCheck_NoSurface: return "a part of it is empty";
        case BRepCheck_RedundantEdge:
        case BRepCheck_RedundantWire:
        case BRepCheck_RedundantFace: return "a part of it is repeated";
        case BRepCheck_SelfIntersectingWire: return "an outline crosses itself";
        case BRepCheck_InvalidWire: return "an outline is malformed";
        case BRepCheck_IntersectingWires: return "two outlines cross";
        case BRepCheck_InvalidImbricationOfWires: return "a hole lies outside its outline";
        case BRepCheck_InvalidImbricationOfShells:
        case BRepCheck_EnclosedRegion: return "its shells are not nested as a body and its voids";
        case BRepCheck_UnorientableShape: return "it cannot be oriented";
        case BRepCheck_NotClosed: return "its boundary is not closed";
        case BRepCheck_NotConnected: return "its boundary is not connected";
        case BRepCheck_SubshapeNotInShape: return "a part of it lies outside it";
        case BRepCheck_BadOrientation:
        case BRepCheck_BadOrientationOfSubshape: return "a part of it faces the wrong way";
        case BRepCheck_InvalidPolygonOnTriangulation: return "its stored facets do not fit it";
        case BRepCheck_InvalidToleranceValue: return "a tolerance is out of range";
        default: return "OCCT's check of it fails";
    }
}

using Complaints = std::set<std::string_view>;

/// Adds what is wrong with `part`, alone or as a part of `whole`.
void collect(const BRepCheck_Analyzer& analyzer, const TopoDS_Shape& part, const TopoDS_Shape& whole,
             Complaints& complaints) {
    const Handle(BRepCheck_Result)& result = analyzer.Result(part);
    if (result.IsNull()) return;
    auto add = [&](const BRepCheck_ListOfStatus& statuses) {
        for (const BRepCheck_Status status : statuses)
            if (status != BRepCheck_NoError) complaints.insert(meaningOf(status));
    };
    if (result->IsStatusOnShape(part)) add(result->StatusOnShape(part));
    if (result->IsStatusOnShape(whole)) add(result->StatusOnShape(whole));
}

Complaints complaintsOfFace(const BRepCheck_Analyzer& analyzer, const TopoDS_Shape& face) {
    Complaints complaints;
    TopTools_IndexedMapOfShape parts;
    TopExp::MapShapes(face, parts);
    for (int i = 1; i <= parts.Extent(); ++i) collect(analyzer, parts(i), face, complaints);
    for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next())
        for (TopExp_Explorer vertex(edge.Current(), TopAbs_VERTEX); vertex.More(); vertex.Next())
            collect(analyzer, vertex.Current(), edge.Current(), complaints);
    return complaints;
}

Defect invalid(const TopoDS_Shape& part, std::string_view noun, const Complaints& complaints) {
    return defectAt(part, DefectKind::Invalid, fmt::format("{} is invalid: {}", noun, fmt::join(complaints, "; ")));
}

/// Moves the defect of a face from its rim to its inside.
void placeInside(const TopoDS_Face& face, Defect& defect) {
    constexpr double coarseness = 1e-3;  // of the face's size; enough to tell inside from outside
    try {
        defect.point = TrimmedFace(face, coarseness * defect.size).innerPoint().value_or(defect.point);
    } catch (const Standard_Failure& failure) {
        defect.description += fmt::format("; it cannot be measured ({})", describe(failure));
    }
}

}  // namespace

Box boundsOf(const TopoDS_Shape& shape) {
    Bnd_Box bounds;
    BRepBndLib::Add(shape, bounds, false);
    // OCCT's box for part of a torus that crosses its axis may leave that part out.
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        if (!BRep_Tool::IsGeometric(TopoDS::Face(face.Current()))) continue;
        const BRepAdaptor_Surface surface(TopoDS::Face(face.Current()), false);
        if (surface.GetType() != GeomAbs_Torus || surface.Torus().MajorRadius() >= surface.Torus().MinorRadius())
            continue;
        Bnd_Box own;
        for (TopExp_Explorer edge(face.Current(), TopAbs_EDGE); edge.More(); edge.Next())
            BRepBndLib::Add(edge.Current(), own);
        own.Enlarge(surface.Torus().MinorRadius());
        bounds.Add(own);
    }
    return bounds.IsVoid() ? Box{} : Box{bounds.CornerMin().XYZ(), bounds.CornerMax().XYZ()};
}

Defect defectAt(const TopoDS_Shape& part, DefectKind kind, std::string description) {
    Defect defect{.kind = kind, .description = std::move(description), .box = boundsOf(part)};
    defect.size = defect.box.diagonal();
    if (part.ShapeType() == TopAbs_EDGE && BRep_Tool::IsGeometric(TopoDS::Edge(part))) {
        const BRepAdaptor_Curve curve(TopoDS::Edge(part));
        defect.point = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2).XYZ();
    } else if (const TopExp_Explorer vertex(part, TopAbs_VERTEX); vertex.More()) {
        defect.point = BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current())).XYZ();
    }
    return defect;
}

std::vector<Defect> findInvalidParts(const TopoDS_Shape& shape, const Message_ProgressRange& progress) {
    if (passesHoleByHole(shape)) return {};
    const BRepCheck_Analyzer analyzer(shape, true, true);
    if (analyzer.IsValid()) return {};

    std::vector<Defect> defects;
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    for (int f = 1; f <= faces.Extent(); ++f) {
        stopIfAsked(progress);
        const Complaints complaints = complaintsOfFace(analyzer, faces(f));
        if (complaints.empty()) continue;
        defects.push_back(invalid(faces(f), fmt::format("face {}", f), complaints));
        defects.back().face = f - 1;
        placeInside(TopoDS::Face(faces(f)), defects.back());
    }
    for (const auto& [type, noun] : {std::pair(TopAbs_SHELL, "a shell"), std::pair(TopAbs_SOLID, "a solid")}) {
        for (TopExp_Explorer whole(shape, type); whole.More(); whole.Next()) {
            Complaints complaints;
            collect(analyzer, whole.Current(), whole.Current(), complaints);
            for (TopExp_Explorer shell(whole.Current(), TopAbs_SHELL); type == TopAbs_SOLID && shell.More();
                 shell.Next())
                collect(analyzer, shell.Current(), whole.Current(), complaints);
            if (!complaints.empty()) defects.push_back(invalid(whole.Current(), noun, complaints));
        }
    }
    if (defects.empty()) defects.push_back(invalid(shape, "the shape", {meaningOf(BRepCheck_CheckFail)}));
    return defects;
}

}  // namespace brepair

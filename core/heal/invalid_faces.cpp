#include "core/heal/invalid_faces.h"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_Curve.hxx>
#include <Geom_Surface.hxx>
#include <ShapeBuild_ReShape.hxx>
#include <ShapeFix_Face.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Wire.hxx>

#include <algorithm>
#include <cmath>

#include "core/audit/validity.h"

namespace brepair::healing {
namespace {

/// The wires of a face close in its parameters, and of the areas that they enclose there only the largest is positive.
/// BRepCheck would tell that too, but takes as long as the healing.
bool hasPlausibleWires(const TopoDS_Face& face) {
    constexpr int steps = 16;
    std::vector<double> areas;
    for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next()) {
        double area = 0;
        double length = 0;
        gp_XY way;
        for (TopExp_Explorer use(wire.Current(), TopAbs_EDGE); use.More(); use.Next()) {
            if (use.Current().Orientation() > TopAbs_REVERSED) continue;
            double first = 0;
            double last = 0;
            const Handle(Geom2d_Curve) pcurve =
                BRep_Tool::CurveOnSurface(TopoDS::Edge(use.Current()), face, first, last);
            if (pcurve.IsNull()) return false;
            if (use.Current().Orientation() == TopAbs_REVERSED) std::swap(first, last);
            gp_XY from = pcurve->Value(first).XY();
            for (int i = 1; i <= steps; ++i) {
                const gp_XY to = pcurve->Value(std::lerp(first, last, double(i) / steps)).XY();
                area += from.Crossed(to);
                length += (to - from).Modulus();
                way += to - from;
                from = to;
            }
        }
        if (way.Modulus() > length / 4) return false;
        areas.push_back(area);
    }
    std::ranges::sort(areas, {}, [](double area) { return -std::abs(area); });
    return areas.empty() ||
           (areas[0] >= 0 && std::none_of(areas.begin() + 1, areas.end(), [](double area) { return area > 0; }));
}

}  // namespace

std::optional<TopoDS_Face> withWiresMended(const TopoDS_Face& face) {
    const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
    try {
        if (BRep_Tool::Surface(face).IsNull() || hasPlausibleWires(forward) || findInvalidParts(forward).empty())
            return {};
        ShapeFix_Face fix(TopoDS::Face(BRepBuilderAPI_Copy(forward).Shape()));
        fix.SetContext(new ShapeBuild_ReShape);
        fix.FixSplitFaceMode() = 0;
        fix.Perform();
        const TopoDS_Shape result = fix.Result();
        if (result.ShapeType() == TopAbs_FACE && findInvalidParts(result).empty()) return TopoDS::Face(result);
        return {};
    } catch (const Standard_Failure&) {
        return {};  // The face is then read as it is, and named if that fails.
    }
}

}  // namespace brepair::healing

#include "occt_ext/exchange/step_tori.h"

#include <BRepAdaptor_Surface.hxx>
#include <ElCLib.hxx>
#include <GeomToStep_MakeAxis2Placement3d.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <StepData_GlobalFactors.hxx>
#include <StepGeom_DegenerateToroidalSurface.hxx>
#include <StepGeom_Pcurve.hxx>
#include <StepGeom_SurfaceOfRevolution.hxx>
#include <StepShape_FaceSurface.hxx>
#include <StepToGeom.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <array>
#include <map>
#include <numbers>
#include <vector>

namespace brepair {
namespace {

/// Whether a surface has the points of a torus at the same parameters, but for whole turns, which the faces' curves
/// rely on.
bool traces(const Geom_Surface& surface, const BRepAdaptor_Surface& torus) {
    constexpr double approximation = 1e-5;  // mm; ten times what OCCT allows its spline.
    std::array<double, 4> bounds{};
    surface.Bounds(bounds[0], bounds[1], bounds[2], bounds[3]);
    return std::ranges::all_of(std::array{0.2, 0.5, 0.8}, [&](double share) {
        const double v = std::lerp(torus.FirstVParameter(), torus.LastVParameter(), share);
        return surface.Value(share, ElCLib::InPeriod(v, bounds[2], bounds[2] + 2 * std::numbers::pi))
                   .Distance(torus.Value(share, v)) < approximation;
    });
}

}  // namespace

void restoreSpindleTori(const TopoDS_Shape& shape, const Handle(StepData_StepModel) & model) {
    std::vector<BRepAdaptor_Surface> spindles;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        const BRepAdaptor_Surface surface(TopoDS::Face(face.Current()), false);
        if (surface.GetType() == GeomAbs_Torus && surface.Torus().MajorRadius() < surface.Torus().MinorRadius() &&
            surface.Torus().Direct())
            spindles.emplace_back(surface.Face());
    }
    const double unit = StepData_GlobalFactors::Intance().LengthFactor();  // Of the file, in mm.
    std::map<const StepGeom_Surface*, Handle(StepGeom_Surface)> replacements;
    for (int i = 1; !spindles.empty() && i <= model->NbEntities(); ++i) {
        const auto revolved = Handle(StepGeom_SurfaceOfRevolution)::DownCast(model->Value(i));
        const auto written = revolved.IsNull() ? nullptr : StepToGeom::MakeSurfaceOfRevolution(revolved);
        if (written.IsNull()) continue;
        const auto spindle = std::ranges::find_if(spindles, [&](const auto& torus) { return traces(*written, torus); });
        if (spindle == spindles.end()) continue;
        const gp_Torus torus = spindle->Torus();
        const Handle(StepGeom_DegenerateToroidalSurface) entity = new StepGeom_DegenerateToroidalSurface;
        const bool outer =
            torus.MajorRadius() +
                torus.MinorRadius() * std::cos((spindle->FirstVParameter() + spindle->LastVParameter()) / 2) >
            0;
        entity->Init(new TCollection_HAsciiString(""), GeomToStep_MakeAxis2Placement3d(torus.Position()).Value(),
                     torus.MajorRadius() / unit, torus.MinorRadius() / unit, outer);
        if (outer) replacements.emplace(revolved.get(), entity);
    }
    for (int i = 1; !replacements.empty() && i <= model->NbEntities(); ++i) {
        if (const auto face = Handle(StepShape_FaceSurface)::DownCast(model->Value(i))) {
            if (replacements.contains(face->FaceGeometry().get()))
                face->SetFaceGeometry(replacements.at(face->FaceGeometry().get()));
        } else if (const auto curve = Handle(StepGeom_Pcurve)::DownCast(model->Value(i))) {
            if (replacements.contains(curve->BasisSurface().get()))
                curve->SetBasisSurface(replacements.at(curve->BasisSurface().get()));
        }
    }
}

}  // namespace brepair

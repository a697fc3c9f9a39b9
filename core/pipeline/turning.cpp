#include "core/pipeline/turning.h"

#include <BRepAlgoAPI_Check.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <GC_MakeArcOfCircle.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <gp_Ax3.hxx>

#include <fmt/format.h>

#include <numeric>

#include "core/audit/deviation.h"
#include "core/beautify/beautify.h"
#include "core/geometry/failure.h"
#include "core/mesh/mesh_shape.h"
#include "core/recognize/turned.h"

namespace brepair {
namespace {

/// Null if the profile crosses itself.
TopoDS_Shape revolved(const TurnedShape& shape) {
    const size_t count = shape.profile.size();
    std::vector<std::array<gp_Pnt, 3>> arcs(count);
    for (size_t c = 0; c < count; ++c) {
        const auto flat =
            arcOf(shape.profile[(c + count - 1) % count].point, shape.profile[c], shape.profile[(c + 1) % count].point);
        for (int k = 0; k < 3; ++k) arcs[c][k] = gp_Pnt(flat[k].X(), 0, flat[k].Y());
    }
    BRepBuilderAPI_MakeWire wire;
    for (size_t c = 0; c < count; ++c) {
        const auto& [start, middle, end] = arcs[c];
        if (shape.profile[c].radius > 0)
            wire.Add(BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(start, middle, end).Value()));
        wire.Add(BRepBuilderAPI_MakeEdge(end, arcs[(c + 1) % count][0]));
    }
    const TopoDS_Shape face = BRepBuilderAPI_MakeFace(wire.Wire(), true).Shape();
    if (!BRepAlgoAPI_Check(face).IsValid()) return {};
    // OCCT makes a torus only of an arc that is exactly in a plane with the axis.
    gp_Trsf place;
    place.SetDisplacement(gp_Ax3(), gp_Ax3(shape.axis.origin, shape.axis.direction));
    return BRepBuilderAPI_Transform(BRepPrimAPI_MakeRevol(face, gp::OZ()).Shape(), place, true).Shape();
}

}  // namespace

std::variant<Outcome, UnappliedOverride> turn(const TopoDS_Shape& mesh, const Instruction& instruction,
                                              const RebuildOptions& options, const Overrides& overrides,
                                              const Message_ProgressRange& progress) {
    if (instruction.points.empty()) return instruction.refused("it needs a point for the profile to pass through");
    Survey survey(meshOf(mesh));
    SegmentOptions wanted{.tolerance = options.tolerance, .mending = options.mending};
    const std::vector<Instruction> details = instructionsIn(overrides, Instruction::Stage::Detail);
    if (!details.empty()) wanted.detail = std::clamp(details.back().choice.value.value_or(wanted.detail), 0.0, 1.0);
    const ErrorModel errors = measureErrors(survey, wanted);
    if (!errors.isScan()) return instruction.refused("the mesh is no scan");
    const auto shape = turnedShapeOf(survey, errors, instruction.points.front());
    if (!shape) return instruction.refused("most of the part is not turned about one axis");
    Outcome outcome;
    try {
        outcome.shape = revolved(*shape);
    } catch (const Standard_Failure& failure) {
        return instruction.refused("OCCT refused its profile: " + describe(failure));
    }
    if (outcome.shape.IsNull())
        return instruction.refused("its profile crosses itself; pick another place, or more detail");

    if (options.beautify)
        outcome = beautify(outcome.shape, {errors.noise / 4, options.regularity}, overrides, progress);
    outcome.history.Nullify();
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    constexpr double unsampled = 1.25;  // The deviation is measured at points.
    const double deviation = measureDeviation(outcome.shape, survey.mesh, errors.deviation).largest();
    Decision decision = instruction.done(
        fmt::format("turned from a profile of {} faces; whatever is not round is left out", faces.Extent()));
    decision.size = deviation;
    decision.place.box = boxOf(survey.mesh);
    decision.place.resultElements.resize(faces.Extent());
    std::iota(decision.place.resultElements.begin(), decision.place.resultElements.end(), 0);
    outcome.resultPieces.assign(faces.Extent(), int(outcome.decisions.size()));
    outcome.resultTriangles.assign(faces.Extent(), 0);
    outcome.decisions.push_back(std::move(decision));
    if (!details.empty())
        outcome.decisions.push_back(details.back().done(fmt::format("detail set to {:.0f}%", 100 * wanted.detail)));
    outcome.tolerance = std::min(unsampled * deviation, options.maxDeviation.value_or(Box::huge));
    outcome.widestGap = errors.gap;
    outcome.meshKind = describe(errors);
    outcome.scanned = true;
    return outcome;
}

}  // namespace brepair

#pragma once

#include <StepData_StepModel.hxx>
#include <TopoDS_Shape.hxx>

namespace brepair {

/// OCCT writes a torus whose tube crosses its axis, as a wide fillet round a tight corner has, as a revolved spline.
/// Puts STEP's own entity for such a torus in its place in `model`, which was made from `shape`. The caller must then
/// collect the model's entities anew.
void restoreSpindleTori(const TopoDS_Shape& shape, const Handle(StepData_StepModel) & model);

}  // namespace brepair

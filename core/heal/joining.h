#pragma once

#include "core/heal/heal.h"

namespace brepair::healing {

/// The stages of `heal` in order, on all the faces of a shape together.
Outcome joinFaces(const TopoDS_Shape& shape, uint64_t salt, const HealOptions& options, const Overrides& overrides,
                  const Message_ProgressRange& progress);

/// Whether a face of the shape is not analytic, or an edge is a spline.
bool hasFreeForms(const TopoDS_Shape& shape);

}  // namespace brepair::healing

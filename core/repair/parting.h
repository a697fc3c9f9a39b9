#pragma once

#include "core/decisions/outcome.h"
#include "core/mesh/mesh.h"
#include "core/repair/precision.h"

namespace brepair::repairing {

/// Moves vertices that are in one place a few single-precision steps into their own material, so that a format without
/// indices keeps bodies that touch apart. Each move is added to `outcome.shifts`; where `mayMove` is false, or no move
/// helps, a fault is added instead.
void partTouchingVertices(Mesh& mesh, const Precision& precision, bool mayMove, Outcome& outcome);

}  // namespace brepair::repairing

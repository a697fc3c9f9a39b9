#pragma once

#include <span>

#include "core/decisions/instructions.h"

namespace brepair {

/// Removes faces from a solid, so that their neighbours close over them, and rounds edges. Each instruction is followed
/// whole or not at all, and widens the tolerance by what it changes.
void reshape(std::span<const Instruction> instructions, Outcome& outcome);

/// The motion into the coordinate system that up to three faces of a solid give. The first has the Z axis as its normal
/// or axis, the first that is oblique to that has X, and the origin is on all of them as far as it can be.
/// \returns nothing if the first has no direction.
std::optional<gp_Trsf> frameOf(const TopoDS_Shape& solid, std::span<const Vec3> points);

}  // namespace brepair

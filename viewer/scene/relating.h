#pragma once

#include "core/decisions/instructions.h"
#include "viewer/scene/scene.h"

namespace brepair::viewer {

/// Where a face of the result is before any dimension is typed.
Vec3 pointOnInput(const Scene& scene, int face);

/// The instruction that relates one face of the result to another, which stays.
Instruction relationOf(const Scene& scene, const Choice& choice, int mover, int other);

/// The relations that bring each face that is within a few degrees of the largest plane, or of those square to that,
/// exactly into line. None if all are.
std::vector<Instruction> squaringUp(const Scene& scene);

}  // namespace brepair::viewer

#pragma once

#include <span>
#include <string>

#include "core/decisions/instructions.h"
#include "core/regularity/observation.h"
#include "core/regularity/regularity.h"
#include "core/regularity/scene.h"

namespace brepair::regular {

/// What an instruction asks of two faces. Directions are settled before positions, so it is two regularities, either of
/// which may be empty.
struct Relation {
    Regularity directions;
    Regularity positions;
    /// The face that was picked first gives way.
    int mover = Layout::none;
    int other = Layout::none;
    std::optional<Surface> moved;  ///< Where the mover is best taken to have been found.
    std::string refusal;           ///< Why these faces cannot have it; empty if they can.
};

Relation relationFor(const Instruction& instruction, const Scene& scene, std::span<const Observation> observed);

/// What keeps the plane, the axis or the centre of a patch where it is now.
std::vector<Clause> clausesToStay(const Scene& scene, int patch, const Vec3& near);

/// Whether two kinds of surface can be in the relation that an action names.
bool canRelate(Action action, SurfaceKind a, SurfaceKind b);

}  // namespace brepair::regular

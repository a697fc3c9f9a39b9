#pragma once

#include <cstdint>
#include <string>

#include "core/geometry/box.h"

namespace brepair {

/// CAD systems take a gap below this for none, in mm, however exact the input was.
inline constexpr double negligibleGap = 1e-3;

enum class DefectKind : uint8_t {
    Invalid,        ///< Fails one of OCCT's checks.
    Open,           ///< An edge with a face on one side only.
    NonManifold,    ///< An edge of a mesh with more than two triangles, or two that disagree.
    NoSolid,        ///< Faces that belong to no solid.
    InsideOut,      ///< A body whose volume is not positive.
    WideTolerance,  ///< A gap that a tolerance covers, and the geometry does not close.
    Deviation,      ///< Further from the reference than the tolerance.
    Degenerate,     ///< A triangle with no area.
    Intersection,   ///< Triangles, faces or bodies of one part that cut through each other.
    PartsOverlap,   ///< Likewise of different parts, which the file may mean.
};

/// One way in which a shape falls short of a sound solid.
struct Defect {
    DefectKind kind = DefectKind::Invalid;
    std::string description;  ///< One line, without the place.
    double size = 0;          ///< In mm: the width of a gap or a deviation, else the extent.
    /// On the defect. For an invalid face it lies well inside the face, where the face's outline allows that, so that
    /// it tells the face from its neighbours.
    Vec3 point;
    Box box;
    int face = -1;  ///< In the order of `TopExp::MapShapes`, from 0; -1 if no one face is at fault.
};

}  // namespace brepair

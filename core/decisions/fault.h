#pragma once

#include <string>

#include "core/decisions/decision.h"

namespace brepair {

enum class FaultKind : uint8_t {
    Crack,       ///< Two borders that nearly meet.
    TJoint,      ///< A vertex on the edge of a neighbour.
    Hole,        ///< A border with no counterpart.
    OpenSheet,   ///< A component that encloses nothing.
    Dangling,    ///< A sheet that hangs on a body.
    ZeroVolume,  ///< A closed component with no inside.
    Duplicate,
    Degenerate,
    NonManifoldEdge,
    NonManifoldVertex,
    NonOrientable,
    Flipped,  ///< Triangles or a shell that face the wrong way.
    Intersection,
    InvalidShape,  ///< A B-rep that fails OCCT's checks.
    Deviation,     ///< Further from the input than the tolerance.
};

std::string_view nameOf(FaultKind kind);

/// Something that is wrong with a model.
struct Fault {
    FaultKind kind = FaultKind::Hole;
    std::string description;  ///< One line, without the place.
    double size = 0;          ///< In mm: the width of a gap, else the extent.
    Place place;
};

}  // namespace brepair

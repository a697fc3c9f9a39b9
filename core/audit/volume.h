#pragma once

#include <TopoDS_Shape.hxx>

namespace brepair {

/// What the faces of a closed shell or a solid enclose, in mm³; negative if they face inwards. This is OCCT's
/// integration, with the faces taken in parallel.
double enclosedVolumeOf(const TopoDS_Shape& shape);

}  // namespace brepair

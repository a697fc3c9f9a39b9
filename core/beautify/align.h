#pragma once

#include <gp_Trsf.hxx>

#include "core/decisions/outcome.h"

namespace brepair {

/// The least turn that lays a regular solid's main directions along the coordinate axes, with the shift that puts its
/// main axis of revolution, or else its lowest planes, through the origin.
gp_Trsf alignmentOf(const TopoDS_Shape& solid);

/// Moves the shape of an outcome, with its history and the places of its decisions and faults.
void moveOutcome(const gp_Trsf& motion, Outcome& outcome);

/// Likewise for an assembly, whose instances are placed anew. Its parts stay as they are, and so does the history.
void moveInstances(const gp_Trsf& motion, Outcome& outcome);

}  // namespace brepair

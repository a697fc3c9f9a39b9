#pragma once

#include "core/repair/precision.h"
#include "core/repair/unions.h"

namespace brepair::repairing {

/// Makes the unions, draws apart the walls that weave between them, and leaves out the negative volumes. The triangles
/// that the decisions and the outcome name become those of the result. A union that fails leaves its bodies as they
/// were, and a fault says so.
/// \param bodies the mesh of all the members.
/// \throws Cancelled
Mesh makeUnions(Mesh bodies, const std::vector<Member>& members, Neighbours neighbours,
                const std::vector<Union>& unions, const Precision& precision, Outcome& outcome,
                const Message_ProgressScope& progress);

}  // namespace brepair::repairing

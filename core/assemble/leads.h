#pragma once

#include "core/assemble/wireframe.h"

namespace brepair {

/// Where surfaces do not meet, an edge may end beside its vertex, which a tolerance covers. If the miss is comparable
/// with a short edge there, other programs no longer find the wire closed; then this bends the end into the vertex.
void leadEdgesIntoVertices(Wireframe& wireframe);

}  // namespace brepair

#pragma once

#include "core/repair/editor.h"
#include "core/repair/precision.h"

namespace brepair::repairing {

/// Makes the surface one that vertex ids can describe: no edge from a vertex to itself, and no two edges between the
/// same vertices, as there are where a shell touches itself. The shape does not change.
void separateDoubleEdges(LinkedMesh& surface, const Precision& precision);

/// Removes the triangles that are lower than the resolution. A needle loses its short edge, to the vertex at one end;
/// a cap is flipped into its neighbour, which moves nothing. \returns the long side of each.
std::vector<Segment> removeDegenerate(Editor& editor, const Precision& precision, double tolerance);

}  // namespace brepair::repairing

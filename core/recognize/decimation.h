#pragma once

#include "core/recognize/survey.h"

namespace brepair {

/// Whether a mesh was simplified by collapsing edges. An exporter covers most curved faces with flat quadrilaterals or
/// even triangles, and puts the vertices of a round edge on one circle; a simplified mesh has neither.
bool isDecimated(const Survey& survey);

/// For each vertex, the height of the highest chord at it, in mm. Simplifying moves a vertex by a share of that.
std::vector<double> chordsAtVertices(const Survey& survey);

}  // namespace brepair

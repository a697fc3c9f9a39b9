#pragma once

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// A scan rounds sharp edges: the vertices nearest to one lie a little under both its faces, and their triangles fit
/// neither. Hands such triangles to the faces, so that the edge is made by intersecting those. A true chamfer or fillet
/// has vertices on each face along both its sides, and none between that is so near the edge.
/// \param tolerance the furthest that a vertex may be from its surface.
/// \returns how far one is, in mm.
double sharpenEdges(const Survey& survey, double tolerance, Segmentation& segmentation);

}  // namespace brepair

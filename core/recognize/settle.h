#pragma once

#include <map>

#include "core/recognize/evidence.h"

namespace brepair {

/// Gives every free triangle a plane, shared with its coplanar neighbours.
void coverWithPlanes(const Survey& survey, double tolerance, Segmentation& segmentation);

/// Moves each triangle on a border to the neighbouring region on whose surface it sits best.
void competeForBorders(const Survey& survey, Segmentation& segmentation);

/// Gives slivers that lie askew in or beside a free-form surface to that surface, and single triangles as thin as a
/// hair to any curved one. They make no sound face.
void absorbSlivers(const Survey& survey, Segmentation& segmentation);

/// Where another feature grazes a prism, it leaves flats narrower than the `depth` by which rounding moves the prism's
/// sides. This gives them to the rounded face.
void absorbPrismSlivers(const Survey& survey, double depth, Segmentation& segmentation);

}  // namespace brepair

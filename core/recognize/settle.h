#pragma once

#include "core/recognize/evidence.h"

namespace brepair {

/// Extends the regions over free triangles whose vertices stray from the surface by up to `tolerance`, as those on
/// spline-approximated edges do.
void extendOverStrays(const Survey& survey, double tolerance, const Fineness& fineness, Segmentation& segmentation);

/// Gives every free triangle a plane, shared with its coplanar neighbours.
void coverWithPlanes(const Survey& survey, double tolerance, Segmentation& segmentation);

/// Moves each triangle on a border to the neighbouring region on whose surface it sits best.
void competeForBorders(const Survey& survey, Segmentation& segmentation);

/// Joins neighbouring regions that one surface explains.
void mergeAlike(const Survey& survey, Segmentation& segmentation);

/// Takes a region one step down: a curved one to facets, a plane to one with straight edges, that to single triangles.
/// Call `regroup` afterwards.
void lower(const Survey& survey, int region, const std::string& reason, Segmentation& segmentation);

/// Makes the regions those of `regionOf` again: one for each connected piece, and none empty.
void regroup(const Survey& survey, Segmentation& segmentation);

}  // namespace brepair

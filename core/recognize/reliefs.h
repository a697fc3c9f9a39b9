#pragma once

#include <string>

#include "core/recognize/labelling.h"

namespace brepair {

/// Gives the triangles of a scan that have no face a few smooth patches. Each is a relief: a B-spline of heights over a
/// plane, with as many poles as pay for themselves. An area that no one relief follows is halved.
void coverWithReliefs(const Cost& cost, Labelling& labelling, const TimeLimit& limit);

/// Covers a region of an ideal mesh that has no surface, or has failed with it, by smooth patches where those follow
/// it. They are added as faceted regions with a spline, and the region keeps the triangles that are left.
void patchUp(const Survey& survey, int region, const std::string& reason, Segmentation& segmentation);

}  // namespace brepair

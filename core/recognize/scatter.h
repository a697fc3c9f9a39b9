#pragma once

#include "core/recognize/survey.h"

namespace brepair {

/// The share of the area whose triangles are exactly in the plane of a neighbour.
double flatShareOf(const Survey& survey);

/// How far areas of so many points are from their paraboloids, in mm, where `share` of them are nearer. 0 if there are
/// hardly any such areas.
double roughnessOf(const Survey& survey, size_t points, double share);

/// Of some small curved areas, the share whose vertices lie on a simple surface as nearly as an exporter puts them.
double exactShareOf(const Survey& survey);

/// The standard deviation, in mm, of noise that each vertex has by itself; 0 if they lie on their surfaces as exactly
/// as their numbers allow. Noise is told from fine shape by being the same over wide and narrow areas.
double scatterOf(const Survey& survey);

}  // namespace brepair

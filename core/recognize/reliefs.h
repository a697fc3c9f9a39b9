#pragma once

#include "core/recognize/labelling.h"

namespace brepair {

/// Gives the triangles of a scan that have no face a few smooth patches. Each is a relief: a B-spline of heights over a
/// plane, with as many poles as pay for themselves. An area that no one relief follows is halved.
void coverWithReliefs(const Cost& cost, Labelling& labelling, const TimeLimit& limit);

}  // namespace brepair

#pragma once

#include "core/geometry/surface_fit.h"

namespace brepair {

/// The distinct places of some points along the circular arc that tells a cylinder, a cone or a torus from simpler
/// surfaces. Three always fit, and four whenever they are mirror images in pairs.
struct Stations {
    int count = 0;
    double step = 0;    ///< The usual angle between two.
    bool even = false;  ///< There are three or more, at equal steps, as an exporter spaces them.
};

/// \param noise how far a point may be from its station, in mm.
Stations stationsOf(const Surface& surface, Points points, double noise);

}  // namespace brepair

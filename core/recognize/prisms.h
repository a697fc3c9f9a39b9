#pragma once

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// Finds the cylinders and cones of programs such as OpenSCAD, which make them as prisms and pyramids and then cut
/// those. A cut leaves vertices in the middle of facets, so only the edges between facets lie on the true surface.
/// Flats that follow each other at one angle around such a surface become one region.
/// \param tolerance the furthest that a vertex may be from its surface.
/// \returns how far one is, in mm.
double roundOffPrisms(const Survey& survey, double tolerance, Segmentation& segmentation);

}  // namespace brepair

#pragma once

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// The regions of bodies, on the mesh of their union.
struct CutRegions {
    Segmentation segmentation;
    std::vector<int> origins;  ///< For each region, the one that it is a piece of.
};

/// The vertices that a union makes lie on facets, not on the true surfaces, so nothing is fitted to them: each triangle
/// keeps the surface of the one that it was cut from. What is left of a region goes to a neighbour if it lies on that
/// one's surface too, as flush faces do, and the slivers between surfaces that were given twice.
/// \param sources for each triangle of `united`, the one of the bodies that it lies on.
CutRegions carryThroughCut(const Survey& bodies, const Segmentation& segmentation, const Survey& united,
                           std::span<const int> sources);

}  // namespace brepair

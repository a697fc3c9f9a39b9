#pragma once

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// What screw motions sweep.
struct HelicalFaces {
    std::vector<Region> regions;     ///< The flanks and rounded roots of threads, and the teeth of helical gears.
    std::vector<Surface> cylinders;  ///< Of their flat crests and roots.
};

/// Each profile is fitted once, to all its turns, starts or teeth.
/// \param tolerance how far a vertex may be from its face, in mm.
HelicalFaces findHelicalFaces(const Survey& survey, double tolerance);

/// Gives all the curved regions that lie on a cylinder one surface. A narrow strip fixes its own only roughly.
void uniteOn(const Survey& survey, const Surface& cylinder, double tolerance, Segmentation& segmentation);

}  // namespace brepair

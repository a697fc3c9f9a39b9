#pragma once

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// The faces of a design meet their neighbours between the vertices too. A simple surface that merely passes through
/// the few vertices of a free-form face does not. Of two regions that part along their border, this marks the less
/// trusted, unless both are proven.
/// \param proven for each region.
std::vector<bool> findMisfits(const Survey& survey, const Segmentation& segmentation, const std::vector<bool>& proven);

/// The same test for free triangles with a surface, against the regions around them.
bool meetsNeighbours(const Survey& survey, const Segmentation& segmentation, const Region& region);

}  // namespace brepair

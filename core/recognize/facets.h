#pragma once

#include <map>

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// Takes regions one step down, each with the reason: a curved one to flats, a plane to one with straight edges, and
/// that to single triangles. The regions are numbered anew.
void lower(const Survey& survey, const std::map<int, std::string>& reasons, Segmentation& segmentation);

/// The triangles of a region at some places, and the ring around those. None if they are much of the region.
std::vector<int> spotOf(const Survey& survey, const Region& region, std::span<const Box> places);

}  // namespace brepair

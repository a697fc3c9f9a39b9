#pragma once

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// Joins neighbouring regions that one surface explains about as well as two.
void mergeAlike(const Survey& survey, Segmentation& segmentation);

/// Refits each region to all its vertices, as a simpler kind of surface where that fits about as well.
void refitSimplest(const Survey& survey, Segmentation& segmentation);

}  // namespace brepair

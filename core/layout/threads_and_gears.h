#pragma once

#include "core/layout/form_features.h"

namespace brepair {

/// One entry for each thread and each ring of teeth of a solid.
std::vector<FormFeatures> threadsAndGearsOf(const TopoDS_Shape& solid, double step);

/// "M8 × 1.25" or "1/4-20 UNC"; empty if no thread of those series is that near.
std::string designationOf(double majorDiameter, double pitch);

}  // namespace brepair

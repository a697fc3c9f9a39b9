#pragma once

#include "core/repair/body.h"

namespace brepair::repairing {

/// For each body, how many closed bodies lie all round it; 0 for an open one. Bodies that touch or overlap do not nest.
std::vector<int> nestingDepths(const std::vector<const Body*>& bodies, const Precision& precision);

}  // namespace brepair::repairing

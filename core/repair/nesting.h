#pragma once

#include "core/repair/body.h"

namespace brepair::repairing {

/// Bodies that touch or overlap do not nest.
std::vector<stitching::Nesting> nestingOf(const std::vector<const Body*>& bodies, const Precision& precision);

}  // namespace brepair::repairing

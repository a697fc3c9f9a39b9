#pragma once

#include "core/stitch/outline.h"
#include "core/stitch/stitch.h"

namespace brepair::stitching {

/// Sums up the meetings along each pair of borders as decisions, in `result`.
void recordSeams(const Outline& outline, const std::vector<Meeting>& meetings, const Overrides& overrides,
                 Stitching& result);

}  // namespace brepair::stitching

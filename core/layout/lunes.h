#pragma once

#include "core/layout/layout.h"

namespace brepair {

/// Where a facet borders on a true curved face, its straight edge is a chord of that face, and a tolerance covers the
/// gap. This puts a small flat patch between its arc and each such chord that is too high for `widestGap`, in mm. That
/// patch has the id of its facet. \returns whether the layout has changed.
bool addLunes(Layout& layout, double widestGap);

}  // namespace brepair

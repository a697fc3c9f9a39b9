#pragma once

#include "core/assemble/assemble.h"

namespace brepair {

/// Where a facet borders on a true curved face, its straight edge is a chord of that face, and a tolerance covers the
/// gap. This builds the layout again with a small flat face between each such chord and its arc, among the faces of
/// the facet's patch. It leaves `built` as it is unless that brings every gap within `widestGap`, in mm.
void addLunes(const Layout& layout, double widestGap, Assembly& built);
}  // namespace brepair

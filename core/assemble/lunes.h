#pragma once

#include <optional>

#include "core/assemble/assemble.h"

namespace brepair {

/// Where a facet borders on a true curved face, its straight edge is a chord of that face, and a tolerance covers the
/// gap. This builds the layout again with a small flat face between each such chord and its arc, among the faces of
/// the facet's patch.
/// \param built what `layout` gave as it is.
/// \param widestGap in mm.
/// \returns nothing unless that brings every gap of the shape within `widestGap`.
std::optional<Assembly> assembleWithLunes(const Layout& layout, const Assembly& built, double widestGap);

}  // namespace brepair

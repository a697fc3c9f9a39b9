#pragma once

#include "core/repair/editor.h"
#include "core/repair/precision.h"

namespace brepair::repairing {

/// Makes the patch of a hole in a smooth, finely meshed area follow the curvature around it. A paraboloid is fitted to
/// the rings of triangles around the rim. If that explains them, the patch is refined to their fineness (after Liepa
/// 2003) and lifted onto it. A patch with an exactly flat rim stays flat: it is a lost face.
/// \param patch its triangles.
void curvePatch(Editor& editor, std::vector<int> patch, const Precision& precision);

}  // namespace brepair::repairing

#pragma once

#include "core/recognize/evidence.h"

namespace brepair {

/// Extends the regions over free triangles that growth refused: slivers that lie askew, and triangles with a vertex
/// that strays from the surface by up to the segmentation's tolerance, as those on spline-approximated edges do.
void extendOverStrays(const Survey& survey, const Fineness& fineness, Segmentation& segmentation);

}  // namespace brepair

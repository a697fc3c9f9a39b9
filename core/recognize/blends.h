#pragma once

#include "core/recognize/evidence.h"

namespace brepair {

/// Settles what is too small to fit alone by what the rest of the part has shown. A free facet becomes a piece of a
/// curved surface found elsewhere if its vertices lie on that, or else the rolling-ball blend of its two neighbours if
/// a cylinder through its edges is tangent to both. The exporter's step tells such a blend from a chamfer.
void settleSmallFaces(const Survey& survey, const Fineness& fineness, Segmentation& segmentation);

}  // namespace brepair

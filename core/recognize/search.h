#pragma once

#include <Message_ProgressRange.hxx>

#include "core/recognize/cost.h"
#include "core/recognize/region.h"

namespace brepair {

/// Searches for the planes, cylinders, cones, spheres and tori of least `Cost`, after Isack and Boykov 2012 (PEARL) and
/// Yu and Lafarge 2022. Surfaces are proposed from small areas and grown; then faces are fitted again as any kind,
/// merged or shared out among their neighbours, and borders are moved. A step is taken only if the cost falls.
/// It adds the faces to `segmentation`, which has none. Triangles that cost less without one stay free.
/// \throws Cancelled
/// \param cost learns the chord height from the first faces.
void searchFaces(Cost& cost, Segmentation& segmentation, const Message_ProgressRange& progress = {});

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>

#include "core/assemble/assemble.h"
#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// Assembles a segmented mesh. Where a face fails, the regions at fault are lowered in `segmentation`, each with a
/// note of why, and the rest is assembled again. Failures remain only where single triangles fail.
/// \throws Cancelled
Assembly assembleMesh(const Survey& survey, Segmentation& segmentation, const Message_ProgressRange& progress = {});

}  // namespace brepair

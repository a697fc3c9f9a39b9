#pragma once

#include <Message_ProgressRange.hxx>

#include "core/recognize/error_model.h"
#include "core/recognize/region.h"

namespace brepair {

/// Divides a mesh whose vertices are exact, where a fit is proof by itself. Separate shells are worked on in parallel.
/// \param whole has no region yet.
/// \throws Cancelled
void segmentExactMesh(const Survey& survey, const ErrorModel& errors, const SegmentOptions& options,
                      Segmentation& whole, const Message_ProgressRange& progress);

}  // namespace brepair

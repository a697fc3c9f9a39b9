#pragma once

#include <Message_ProgressRange.hxx>

#include <optional>

#include "core/recognize/error_model.h"
#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// Divides an oriented manifold mesh into regions, each on one plane, cylinder, cone, sphere or torus.
/// Every triangle gets a region: other smooth areas get splines, and what no spline follows is marked as faceted.
/// Separate shells are worked on in parallel.
/// \throws Cancelled
Segmentation segment(const Survey& survey, const ErrorModel& errors, const SegmentOptions& options,
                     const Message_ProgressRange& progress = {});

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>

#include <optional>

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

struct SegmentOptions {
    /// The furthest that a vertex may lie from its surface, in mm. Estimated from the mesh when empty.
    std::optional<double> tolerance;
    /// Only merge coplanar triangles.
    bool planarOnly = false;
    /// How far the repair moved each vertex that it moved, in mm. They were off their surfaces by about as much.
    std::vector<double> shifts;
};

/// Divides an oriented manifold mesh into regions, each on one plane, cylinder, cone, sphere or torus.
/// Every triangle gets a region: other smooth areas get splines, and what no spline follows is marked as faceted.
/// \throws Cancelled
Segmentation segment(const Survey& survey, const SegmentOptions& options = {},
                     const Message_ProgressRange& progress = {});

}  // namespace brepair

#pragma once

#include "core/decisions/decision.h"
#include "core/recognize/segment.h"

namespace brepair {

/// A mesh and its regions, before any override of those.
struct Recognition {
    Survey survey;
    ErrorModel errors;
    Segmentation segmentation;
    /// For each region: its decision; an id that it keeps through `carryOver`; and its `distanceOf`.
    std::vector<Decision> decisions;
    std::vector<uint64_t> ids;
    std::vector<double> distances;
};

/// \throws Cancelled
Recognition recognize(Mesh mesh, const SegmentOptions& options, const Message_ProgressRange& progress = {});

/// The same surfaces on a mesh that differs in a few triangles, as after a click on a seam or a hole. Empty if many
/// are new, or one of them lies on no surface that was there.
std::optional<Recognition> carryOver(const Recognition& known, Mesh mesh);

/// What kind of mesh it is and how noisy. Of a scan, also how many points are within the noise of their surfaces.
std::string describe(const Recognition& recognition);

/// How far the surface of a region is from its triangles, in mm.
double distanceOf(const Survey& survey, const Region& region);

}  // namespace brepair

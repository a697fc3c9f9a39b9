#pragma once

#include "core/recognize/error_model.h"
#include "core/recognize/region.h"

namespace brepair {

/// A scan as a CAD system would have exported its faces: few triangles, with their vertices on the surfaces, sharp
/// edges and smooth borders. Faces are built from it, so that one that fails falls back on a few clean facets.
struct IdealMesh {
    Survey survey;
    Segmentation segmentation;  ///< With the regions of the scan, in their order. A tiny one may have no triangle left.
    /// Parts of those that stay as facets, since the surfaces do not meet there.
    std::vector<std::vector<int>> spots;
};

/// \param faults places at which faces have failed; each becomes a spot.
IdealMesh idealMeshOf(const Survey& scan, const Segmentation& segmentation, const ErrorModel& errors,
                      std::span<const Box> faults = {});

}  // namespace brepair

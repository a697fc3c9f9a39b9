#pragma once

#include "core/assemble/mesh_assembly.h"
#include "core/decisions/outcome.h"

namespace brepair {

struct RegularAssembly {
    MeshAssembly built;
    /// Its regularities. Their `inputElements` are regions of the segmentation.
    std::vector<Decision> decisions;
    std::vector<UnappliedOverride> unapplied;
    double wishedMove = 0;  ///< How far the values that the user gave have moved a face, in mm.
};

/// As `assembleMesh`, with the regularities that the mesh's noise explains made exact first. Where a region fails with
/// them and not without, those around it are given up.
/// \param regions the decision of each region, which names it.
/// \param regularity as in `BeautifyOptions`.
/// \throws Cancelled
RegularAssembly assembleRegular(const Survey& survey, const Segmentation& segmentation,
                                std::span<const Decision> regions, double regularity, const Overrides& overrides,
                                const Message_ProgressRange& progress = {});

/// Adds the regularities to an outcome whose decisions are those of the regions, with their faces. The triangles of a
/// regularity are those of these regions, and are not listed again.
void recordRegularities(RegularAssembly regular, Outcome& outcome);

}  // namespace brepair

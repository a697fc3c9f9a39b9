#pragma once

#include <Message_ProgressRange.hxx>

#include "core/assemble/assemble.h"
#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

struct MeshAssembly {
    Assembly assembly;
    /// A region for each patch. Those that stay as facets are divided into flats.
    Segmentation pieces;
    /// The patches whose faces are valid, but which OCCT's mesher fails on in spite of every remedy.
    std::vector<int> untessellable;
    Layout layout;  ///< What `assembly` was built from.
};

/// Assembles a segmented mesh. Where a face fails, the regions at fault are lowered, each with a note of why, and the
/// rest is assembled again. Failures remain only where single triangles fail.
/// \throws Cancelled
MeshAssembly assembleMesh(const Survey& survey, Segmentation segmentation, const Message_ProgressRange& progress = {});

}  // namespace brepair

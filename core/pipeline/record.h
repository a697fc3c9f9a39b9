#pragma once

#include "core/decisions/outcome.h"
#include "core/pipeline/mesh_draft.h"

namespace brepair {

/// Gives an outcome, whose decisions are those of the regions, the shape of a build. Links faces and decisions both
/// ways, and puts each fallback and clean-up on record.
/// \param decisionOf for each region of the draft.
void recordFaces(MeshDraft& draft, const Build& built, std::span<const int> decisionOf, Outcome& outcome);

/// Adds regularities after that. The triangles of one are those of its regions, and are not listed again.
/// \param regular the `inputElements` of its decisions are regions of the draft.
void recordRegularities(const MeshDraft& draft, const regular::RegularSurfaces& regular,
                        std::span<const int> decisionOf, Outcome& outcome);

/// \param followed their `inputElements` are the decisions of their regions.
void recordInstructions(std::span<const Decision> followed, Outcome& outcome);

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>

#include "core/decisions/outcome.h"

namespace brepair {

/// Fuses the solids of a B-rep that overlap within a part, with OCCT's Booleans, and merges the faces that then lie on
/// one surface. Each set of them is a decision. A set whose fusion fails stays as it is, for the audit to name.
/// \param parts for each face.
/// \param unite as in `RepairOptions`.
/// \param salt tells its decisions from those about another part with the same solids.
/// \returns an outcome with `shape` itself if nothing was fused.
Outcome uniteSolids(const TopoDS_Shape& shape, const std::vector<int>& parts, std::optional<bool> unite, uint64_t salt,
                    const Overrides& overrides, const Message_ProgressRange& progress);

}  // namespace brepair

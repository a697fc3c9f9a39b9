#pragma once

#include "core/repair/extraction.h"
#include "core/repair/linked_mesh.h"
#include "core/repair/precision.h"

namespace brepair::repairing {

struct BooleanResult {
    /// Closed, oriented manifolds. The `source` of a facet is the triangle of the operand that it lies on.
    LinkedMesh surface;
    std::vector<TrianglePair> crossings;  ///< Those that rounding made, and that nothing undid.
};

/// Removes the shells whose mean thickness is no more than `thickness`, in mm.
void dropThinShells(LinkedMesh& surface, double thickness);

/// The surface of the material that closed shells enclose: their exact arrangement, rounded to `precision`. Where
/// rounding makes triangles cross, and small moves do not part them, their corners are snapped to a grid and the
/// surface is arranged again (Valque and Lazard 2025). Shells that are no thicker than `reach` are left out.
/// \param shellOf for each triangle, the id under which `isMaterial` is given its shell's winding number.
/// \param reach how far a vertex may be moved, in mm.
/// \returns nothing if the surface does not close.
/// \throws Cancelled
std::optional<BooleanResult> booleanOf(const Mesh& shells, const std::vector<int>& shellOf,
                                       const IsMaterial& isMaterial, const Precision& precision, double reach,
                                       const Message_ProgressScope& progress);

}  // namespace brepair::repairing

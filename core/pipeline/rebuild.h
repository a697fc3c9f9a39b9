#pragma once

#include <Message_ProgressRange.hxx>

#include <memory>
#include <optional>

#include "core/decisions/outcome.h"

namespace brepair {

struct RebuildOptions {
    /// The furthest that a vertex may lie from its surface, in mm. Estimated from the mesh when empty.
    std::optional<double> tolerance;
    /// Look for no curved surface: each flat becomes one face.
    bool planarOnly = false;
    /// Make exact the regularities that the mesh's noise explains.
    bool beautify = true;
    double regularity = 0.5;  ///< As in `BeautifyOptions`.
    /// A point on each face that was invalid once written and read back, since a reader works out tolerances anew. The
    /// region there gets straight edges, and if it is named again, stays as facets.
    std::vector<std::array<double, 3>> rejected;
    std::vector<double> shifts;  ///< How far the repair moved each vertex that it moved, in mm.
    /// The furthest that the faces may be from the mesh, in mm, whatever its chord height and whatever the overrides.
    std::optional<double> maxDeviation;
    Uncut uncut;  ///< If the mesh is a union, the bodies on which its surfaces are recognised.
};

/// The regions of a mesh, before any override.
struct Recognition;

/// Turns an oriented manifold mesh into solids with true planes, cylinders, cones, spheres and tori. Other smooth areas
/// become splines. What no spline follows, or fails as a face, stays as facets, and its decision says so. An open shell
/// stays open. The outcome's tolerance and widest gap come from the mesh alone, and from what the overrides ask for.
/// The `inputElements` of its decisions are triangles of `mesh`.
/// \param memory if given, keeps the recognition, which a later call with the same mesh need not repeat.
/// \throws InputError if `mesh` holds no triangle.
/// \throws Cancelled if `progress` asks for it.
Outcome rebuild(const TopoDS_Shape& mesh, const RebuildOptions& options = {}, const Overrides& overrides = {},
                const Message_ProgressRange& progress = {}, std::shared_ptr<const Recognition>* memory = nullptr);

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>

#include <memory>
#include <optional>
#include <span>

#include "core/decisions/outcome.h"
#include "core/geometry/memo.h"
#include "core/geometry/time_limit.h"
#include "core/mesh/labels.h"
#include "core/recognize/mending.h"

namespace brepair {

struct RebuildOptions {
    /// The furthest that a vertex may lie from its surface, in mm. Estimated from the mesh when empty.
    std::optional<double> tolerance;
    /// Look for no curved surface: each flat becomes one face.
    bool planarOnly = false;
    /// Make exact the regularities that the mesh's noise explains.
    bool beautify = true;
    double regularity = 0.5;  ///< As in `BeautifyOptions`.
    Mending mending;
    /// The furthest that the faces may be from the mesh, in mm, whatever its chord height and whatever the overrides.
    std::optional<double> maxDeviation;
    Uncut uncut;  ///< If the mesh is a union, the bodies on which its surfaces are recognised.

    /// If overrides of seams or holes have changed the mesh, the one without them and its mending. The surfaces are
    /// found on that and carried over, if the change is slight.
    TopoDS_Shape plain;
    Mending plainMending;
    TimeLimit limit;
    double detail = 0.5;  ///< As in `SegmentOptions`; an instruction overrules it.
    /// The input and the colours of its triangles, if it has several. No face then has two, unless on a scan.
    std::shared_ptr<const LabelledMesh> colours;
};

/// Turns an oriented manifold mesh into solids with true planes, cylinders, cones, spheres and tori. Other smooth areas
/// become splines. What no spline follows, or fails as a face, stays as facets, and its decision says so. An open shell
/// stays open. The outcome's tolerance and widest gap come from the mesh alone, and from what the overrides ask for.
/// The `inputElements` of its decisions are triangles of the mesh.
///
/// Overrides are edits of what was found without them, which `memo` keeps. So a click costs only what it changes, and
/// gives what a cold run with the same overrides does.
class Conversion {
public:
    /// \throws InputError if `mesh` holds no triangle.
    /// \throws Cancelled if `progress` asks for it.
    Conversion(const TopoDS_Shape& mesh, const RebuildOptions& options, const Overrides& overrides, Memo& memo,
               const Message_ProgressRange& progress = {});
    ~Conversion();

    const Outcome& outcome() const;

    /// Has the faces at some faults, which an audit found in the outcome, take their next fallbacks.
    /// \param last whether there will be no further audit to answer.
    /// \returns false if none has any.
    bool answer(std::span<const Fault> faults, bool last, const Message_ProgressRange& progress = {});

private:
    class Run;
    std::unique_ptr<Run> run_;
};

/// A conversion that is not kept.
Outcome rebuild(const TopoDS_Shape& mesh, const RebuildOptions& options = {}, const Overrides& overrides = {},
                const Message_ProgressRange& progress = {});

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>

#include <memory>
#include <optional>

#include "core/decisions/outcome.h"
#include "core/mesh/mesh_part.h"

namespace brepair {

struct RepairOptions {
    /// The furthest that a vertex may move, in mm. Estimated from the gaps when empty.
    std::optional<double> tolerance;
    bool fillHoles = true;
    /// A hole is filled with the triangles of least `areaWeight * area + aspectWeight * longest side / shortest side`,
    /// where area is a share of the hole's own and the ratios are averaged over the triangles.
    double areaWeight = 1;
    double aspectWeight = 1e-3;
    /// The result goes to a format that knows a vertex only by its position in single precision, as STL does.
    bool singlePrecision = false;
    /// If true, bodies that only touch along a wall, and different parts, are united too. If false, none are. If empty,
    /// those of one part are that overlap, or that are open where they stand on another.
    std::optional<bool> unite;
    /// A bound on `tolerance`, whether that is given or estimated, in mm.
    std::optional<double> maxDeviation;

    bool operator==(const RepairOptions&) const = default;
};

/// Closes cracks, fills holes, orients the shells of a polygon soup and unites those that overlap.
/// What cannot be closed within the tolerance stays open and is listed in the outcome.
/// \throws InputError if `soup` holds no triangle.
/// \throws Cancelled if `progress` asks for it.
Outcome repair(const TopoDS_Shape& soup, const RepairOptions& options = {}, const Overrides& overrides = {},
               const Message_ProgressRange& progress = {});

/// What is wrong with a polygon soup: all that `repair` would mend, and all triangles that cross.
/// \throws InputError if `soup` holds no triangle.
/// \throws Cancelled if `progress` asks for it.
std::vector<Fault> findMeshFaults(const TopoDS_Shape& soup, const RepairOptions& options = {},
                                  std::vector<MeshPart> runs = {}, const Message_ProgressRange& progress = {});

/// Repairs one soup again and again as the overrides change. A run stitches only the groups of components, and builds
/// only the pieces, that a changed override concerns; its result is that of `repair`.
class Repairer {
public:
    /// \param runs what the file says about its triangles; they are one part if there are none.
    /// \throws InputError if `soup` holds no triangle, or an option is negative.
    Repairer(const TopoDS_Shape& soup, const RepairOptions& options, std::vector<MeshPart> runs = {});
    Repairer(Repairer&&) noexcept;
    Repairer& operator=(Repairer&&) noexcept;
    ~Repairer();

    /// \throws Cancelled if `progress` asks for it; the repairer can then be run again.
    Outcome run(const Overrides& overrides = {}, const Message_ProgressRange& progress = {});

    /// A run that gives back the memory of each step as soon as it can. The repairer is of no more use afterwards.
    Outcome runOnce(const Overrides& overrides = {}, const Message_ProgressRange& progress = {}) &&;

    /// The faults that the decisions of a run without overrides answer.
    std::vector<Fault> findFaults(const Message_ProgressRange& progress = {});

    /// What the last run could not take from the one before.
    struct Work {
        int groupsStitched = 0;
        int piecesBuilt = 0;
    };
    Work lastWork() const;

private:
    class Stages;
    std::unique_ptr<Stages> stages_;
};

}  // namespace brepair

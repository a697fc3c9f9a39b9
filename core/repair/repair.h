#pragma once

#include <Message_ProgressRange.hxx>

#include <memory>
#include <optional>

#include "core/decisions/outcome.h"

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

    bool operator==(const RepairOptions&) const = default;
};

/// Closes cracks, fills holes and orients the shells of a polygon soup.
/// What cannot be closed within the tolerance stays open and is listed in the outcome.
/// \throws InputError if `soup` holds no triangle.
/// \throws Cancelled if `progress` asks for it.
Outcome repair(const TopoDS_Shape& soup, const RepairOptions& options = {}, const Overrides& overrides = {},
               const Message_ProgressRange& progress = {});

/// What is wrong with a polygon soup: all that `repair` would mend, and all triangles that cross.
/// \throws InputError if `soup` holds no triangle.
/// \throws Cancelled if `progress` asks for it.
std::vector<Fault> findMeshFaults(const TopoDS_Shape& soup, const RepairOptions& options = {},
                                  const Message_ProgressRange& progress = {});

/// Repairs one soup again and again as the overrides change. A run stitches only the groups of components, and builds
/// only the pieces, that a changed override concerns; its result is that of `repair`.
class Repairer {
public:
    /// \throws InputError if `soup` holds no triangle, or an option is negative.
    Repairer(const TopoDS_Shape& soup, const RepairOptions& options);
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

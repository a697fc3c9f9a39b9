#pragma once

#include "core/audit/audit.h"
#include "core/audit/deviation.h"
#include "core/decisions/fault.h"

namespace brepair {

/// What is true of a shape.
struct Findings {
    Audit audit;
    /// Empty if there was nothing to compare the shape with.
    std::optional<Deviation> deviation;
    /// All that is wrong, the defects of the two above included. The shape is sound exactly if there is none.
    std::vector<Fault> faults;
};

/// Audits a mesh or a B-rep. A gap that a B-rep hides in a tolerance is a fault if it is wider than `tolerance`.
Findings inspect(const TopoDS_Shape& shape, std::optional<double> tolerance = {},
                 const Message_ProgressRange& progress = {});

/// Audits a B-rep that was made from `source`, a mesh or a B-rep, and measures whether it lies within `tolerance` of
/// that.
Findings inspect(const TopoDS_Shape& shape, const TopoDS_Shape& source, double tolerance,
                 const Message_ProgressRange& progress = {});

}  // namespace brepair

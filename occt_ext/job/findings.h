#pragma once

#include "core/audit/audit.h"
#include "core/audit/deviation.h"
#include "core/decisions/fault.h"
#include "occt_ext/exchange/model.h"

namespace brepair {

/// What is true of a shape.
struct Findings {
    Audit audit;
    /// Empty if there was nothing to compare the shape with.
    std::optional<Deviation> deviation;
    /// All that is wrong, the defects of the two above included. The shape is sound exactly if there is none.
    std::vector<Fault> faults;
    std::vector<std::string> warnings;
};

/// What a shape is judged by, beside being closed, valid and free of crossings.
struct Criteria {
    /// A gap that a B-rep hides in a tolerance is a fault if it is wider than this, in mm.
    std::optional<double> widestGap;
    /// For each triangle or face, its part. Different parts may overlap, with a warning. All are one if there are none.
    std::vector<int> parts;
    /// The mesh or B-rep that a B-rep must lie within `tolerance` of; null for none.
    TopoDS_Shape source;
    double tolerance = 0;
    bool buriesSource = false;  ///< As in `Outcome`, like the next.
    bool searched = false;
};

/// Audits a mesh or a B-rep.
Findings inspect(const TopoDS_Shape& shape, const Criteria& criteria = {}, const Message_ProgressRange& progress = {});

/// The part of each triangle or face of a model.
std::vector<int> partsOfElements(const Model& model);

}  // namespace brepair

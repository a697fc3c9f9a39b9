#pragma once

#include <Message_ProgressRange.hxx>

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

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>

#include <optional>

#include "core/decisions/outcome.h"
#include "core/geometry/memo.h"

namespace brepair {

struct HealOptions {
    /// The widest gap that is closed, and the furthest that a face may move, in mm. Estimated from the gaps when empty.
    std::optional<double> tolerance;
    bool fillHoles = true;
    /// Whether a free-form surface or curve that is really analytic becomes so.
    bool canonical = false;
    /// Tells the decisions about one part of an assembly from those about another with the same faces.
    int part = 0;
    Memo* memo = nullptr;  ///< If given, it keeps the faces for the next call.
    /// A sound solid that hides a wider gap than this in its tolerances, in mm, has its faces joined afresh.
    std::optional<double> maxGap;
};

/// Joins loose faces into solids and closes their gaps in the geometry. A sound solid is joined to nothing else, and
/// stays as it is unless an option concerns it.
/// What cannot be closed stays open and is listed in the outcome, as is a face that OCCT fails on.
/// The elements of its places are faces. For an assembly, call it through `forEachPart`.
/// \throws InputError if `shape` holds no face, or the tolerance is negative.
/// \throws Cancelled if `progress` asks for it.
Outcome heal(const TopoDS_Shape& shape, const HealOptions& options = {}, const Overrides& overrides = {},
             const Message_ProgressRange& progress = {});

}  // namespace brepair

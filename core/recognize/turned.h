#pragma once

#include "core/geometry/surface.h"
#include "core/recognize/error_model.h"
#include "core/recognize/outline_fit.h"

namespace brepair {

/// What a lathe would make.
struct TurnedShape {
    Axis axis;
    std::vector<Corner> profile;  ///< X is the radius, and Y the height along the axis.
};

/// The profile of a scan where it passes through a point, about the axis that most of its surface is turned on.
/// \returns nothing if it has no such axis, or is not closed there.
std::optional<TurnedShape> turnedShapeOf(const Survey& survey, const ErrorModel& errors, const Vec3& point);

}  // namespace brepair

#pragma once

#include "core/geometry/box.h"
#include "core/geometry/single_precision.h"

namespace brepair::repairing {

/// How finely a model's coordinates are known, and how finely they will be written.
struct Precision {
    double size = 0;        ///< The model's diagonal, in mm.
    double resolution = 0;  ///< Lengths below this are noise, in mm.
    double step = 0;        ///< Between neighbouring single-precision coordinates, in mm; 0 for double precision.

    Precision() = default;
    Precision(const Box& box, bool single)
        : size(box.diagonal()), resolution(resolutionOf(box)), step(single ? singleStepOf(box) : 0) {}

    /// The tolerance for a model with no wider gap, in mm: a few roundings.
    double leastTolerance() const { return 4 * resolution; }
    /// How far vertices that touch are moved apart for a format that would weld them, in mm.
    double partingDistance() const { return 4 * std::max(step, resolution); }
    /// The part of the tolerance that is kept back for rounding and parting, in mm.
    double reserve() const { return 6 * step; }

    /// `point` as it will be written.
    Vec3 rounded(const Vec3& point) const {
        return step > 0 ? Vec3(toSingle(point.X()), toSingle(point.Y()), toSingle(point.Z())) : point;
    }
};

}  // namespace brepair::repairing

#pragma once

#include <span>

#include "core/geometry/surface.h"
#include "core/regularity/cluster.h"
#include "core/regularity/observation.h"

namespace brepair::regular {

/// A surface's own variables are those other than its direction: at most three of position and two of size.
inline constexpr int mostOwnVariables = 5;
using OwnValues = std::array<double, mostOwnVariables>;
using OwnMatrix = std::array<OwnValues, mostOwnVariables>;

int ownVariablesOf(SurfaceKind kind);

/// A surface, and the frame in which its variables move it. Every variable is a length; an angle is the arc that it
/// spans at `size`.
struct Rest {
    Rest(const Surface& resting, double partSize);

    Surface with(const Vec3& axis, const double* own) const;

    Surface surface;
    Vec3 u, v;
    double size;
};

/// The same surface with its origin beside the points, so that turning it moves them least.
Surface anchored(Surface surface, std::span<const Vec3> points);

/// How well an observation fixes the variables of a surface.
struct Uncertainty {
    Feature direction;
    OwnMatrix covariance{};  ///< Of its own variables, once the direction is given.
    /// How each of those must change, for each radian that the direction leans towards u and towards v, to keep the
    /// surface on its points.
    std::array<OwnValues, 2> response{};
};

Uncertainty uncertaintyOf(const Rest& rest, const Observation& observed);

}  // namespace brepair::regular

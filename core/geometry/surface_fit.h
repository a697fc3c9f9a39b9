#pragma once

#include <optional>
#include <span>

#include "core/geometry/surface.h"

namespace brepair {

using Points = std::span<const Vec3>;

Vec3 centroidOf(Points points);

/// The plane of least squares, with its normal on the side of `outward`.
Surface fitPlane(Points points, const Vec3& outward);

/// A sphere by algebraic least squares: exact on exact data, else a start for `refine`.
std::optional<Surface> fitSphere(Points points);

/// A cylinder along `direction`, by an algebraic circle fit.
std::optional<Surface> fitCylinderAlong(const Vec3& direction, Points points);

/// The cylinder, cone, sphere or torus about `axis` whose profile best fits the points.
std::optional<Surface> fitAbout(const Axis& axis, SurfaceKind kind, Points points);

/// The axis of the circle through three points, from its centre; nothing if they lie on a line.
std::optional<Axis> axisThrough(const Vec3& a, const Vec3& b, const Vec3& c);

/// Lowers the sum of squared distances from the points to an analytic surface by Levenberg-Marquardt steps.
/// \param weights one for each point, or empty.
Surface refine(Surface surface, Points points, std::span<const double> weights = {});

/// As `refine`, but points that stray much further than most count for little.
/// \param noise the distance in mm below which no point is taken to stray.
Surface refineRobustly(Surface surface, Points points, double noise);

double rmsDistance(const Surface& surface, Points points);
double maxDistance(const Surface& surface, Points points);

}  // namespace brepair

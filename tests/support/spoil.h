#pragma once

#include <functional>

#include "core/mesh/mesh.h"

/// Meshes whose vertices are off their surfaces in a known way.
namespace brepair::test {

/// As a text file with few decimals holds it.
Mesh roundedTo(Mesh mesh, double step);

/// With normal noise of this standard deviation in each coordinate.
Mesh jittered(Mesh mesh, double sigma, unsigned seed);

/// The distance of a point from a body's surface, in mm; negative inside.
using SignedDistance = std::function<double(const Vec3&)>;

SignedDistance distanceToBox(const Vec3& low, const Vec3& high);

/// A bearing block of 40 × 24 × 16 mm about the origin: a step with a fillet R3, a bore Ø10 and a hole Ø6. It has 11
/// faces.
SignedDistance distanceToBearingBlock();

/// A simulated scan of a body that lies within `reach` of the origin: even triangles on an oblique grid, with noise
/// of about 0.04 spacings that neighbours share, and edges that are rounded over a spacing.
Mesh scanOf(const SignedDistance& body, double reach, double spacing, unsigned seed);

}  // namespace brepair::test

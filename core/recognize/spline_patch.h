#pragma once

#include <functional>
#include <optional>

#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair {

/// How near a free-form surface must come to the mesh, in mm.
struct SplineLimits {
    double aim = 0;        ///< To the vertices, if it can.
    double tolerance = 0;  ///< To the vertices, at the worst.
    double sag = 0;        ///< To the insides of the triangles.
    double deviation = 0;  ///< To any point of them, whatever the others allow.
};

/// The surface of a triangle outside the patch, or null where that is not known yet.
using SurfaceAt = std::function<const Surface*(int)>;

/// One B-spline surface through the vertices of some connected triangles. Where they border a known surface smoothly,
/// it also meets that surface between the vertices, so that the two leave no gap.
std::optional<Region> fitSplinePatch(const Survey& survey, std::span<const int> triangles, const SplineLimits& limits,
                                     const SurfaceAt& surfaceAt);

/// Whether a surface stays near the triangles and on their side, between the vertices too.
bool followsTriangles(const Survey& survey, const Surface& surface, std::span<const int> triangles,
                      const SplineLimits& limits);

}  // namespace brepair

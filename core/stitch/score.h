#pragma once

#include <algorithm>

#include "core/geometry/vec.h"

namespace brepair::stitching {

/// Gaps below this share of the widest count as equal, so that smoothness and neighbours decide between them.
inline constexpr double equalGapShare = 1.0 / 64;

/// The mean squared distance between two segments whose ends are `a` and `b` apart.
inline double meanSquare(const Vec3& a, const Vec3& b) { return (dot(a, a) + dot(b, b) + dot(a, b)) / 3; }

/// RSVP's error term for two borders; lower is better.
/// \param error their mean squared distance.
/// \param reach the widest gap that may close.
/// \param fold the cosine between the directions in which their surfaces leave them: -1 on a smooth join.
inline double adjacencyScore(double error, double length, double reach, double fold) {
    // Edges longer than this many gaps are all equally good evidence; the paper's division by length would let a long
    // edge across a thin wall beat a short one across a hairline.
    constexpr double trustedLength = 4;
    // Keeps the paper's divisor 1 + N1·N2 from zero: a knife edge scores 40 times worse than a smooth join.
    constexpr double knifeEdgeDivisor = 0.05;
    length = std::min(length, trustedLength * reach);
    return (length > 0 ? error / (length * length) : 1) / (1 - fold + knifeEdgeDivisor);
}

}  // namespace brepair::stitching

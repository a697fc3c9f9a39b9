#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/surface.h"

namespace brepair::regular {

/// The surfaces that a formula reads, in the order in which it names them. A helper point is the origin of one.
using Operands = std::span<const Surface>;

/// A length in mm or an angle in radians that some surfaces fix.
struct Quantity {
    std::vector<int> operands;
    std::function<double(Operands)> of;
    bool angular = false;
};

/// Equations that are imposed together or not at all. Each residual is a length in mm: an angle counts as the arc that
/// it spans at the size of the part.
struct Clause {
    using Residuals = std::array<double, 8>;

    std::vector<int> operands;
    int count = 1;
    std::function<Residuals(Operands)> residuals;
};

/// Part of each decision's id, so new kinds go last.
enum class RegularityKind : uint8_t {
    SimplerSurface,
    Parallel,
    OrthogonalSystem,
    DirectionPlane,
    DirectionCone,
    PlanarSymmetry,
    ConicalSymmetry,
    Angle,
    Upright,
    Tangent,
    Blend,
    Vertex,
    Coaxial,
    Coplanar,
    AxisIntersection,
    AxesOnLine,
    AxesOnGrid,
    AxesOnCircle,
    EqualPosition,
    Level,
    Spacing,
    Radius,
    ConeAngle,
    Length,
    Ratio,
    SimilarLoops,
    RegularPolygon,
    Mirror,
    Rotation,
    Mitre,
    Arc,
};

/// A relation that nearly holds between some faces, as the constraints that make it exact.
struct Regularity {
    RegularityKind kind = RegularityKind::Parallel;
    std::vector<int> patches;  ///< What it is about.
    std::string predicate;     ///< What it says of them: "on a Ø{} circle", with `dimension` in place of the braces.
    std::vector<Clause> clauses;  ///< The likeliest first. Some may be refused while the rest hold.
    Quantity dimension;           ///< What may take a special value, or the user's; it has no operands if nothing may.
    std::vector<int> references;  ///< The patches that it measures from, if those are not its subject.
    double quality = 1;           ///< How complete or simple the arrangement is, from 0 to 1.
    std::vector<int> borders;     ///< Along which it makes two faces tangent.

    double typed = 1;  ///< How likely, beside a radius, its dimension is to be a number that the designer typed.

    int junction = -1;  ///< At which it makes faces meet, in the helper point that is the operand `point`.
    int point = -1;

    bool hasDimension() const { return !dimension.operands.empty(); }
};

using Regularities = std::vector<Regularity>;

/// `a` = `ratio` × `b`.
/// \param size of the part, which turns angles into lengths.
Clause proportional(const Quantity& a, const Quantity& b, double ratio, double size);

/// `quantity` = `value`.
Clause fixedAt(const Quantity& quantity, double value, double size);

}  // namespace brepair::regular

#pragma once

#include "core/decisions/decision.h"
#include "core/layout/curve_on_surface.h"

namespace brepair::healing {

inline constexpr int none = -1;

/// The directions at a point of a coedge, each of length 1.
struct Bearing {
    Vec3 point;
    Vec3 tangent;  ///< Towards higher parameters.
    Vec3 normal;   ///< The natural one of the surface.
    Vec3 inward;   ///< Into the face.
};

/// A coedge while it is being matched.
struct Coedge : CurveOnSurface {
    enum class Kind : uint8_t {
        Curve,
        Pole,  ///< A side of the face's parameters that is one point in space.
        Gone,  ///< Drawn together into a corner, or part of a face that was dropped.
    };

    Kind kind = Kind::Curve;
    int face = 0;
    std::array<int, 2> corners{};  ///< At its first and last station.
    Bearing middle;

    int mate = none;       ///< The coedge with which it makes one edge; of the same face along a seam.
    bool opposed = false;  ///< Its parameter runs against its mate's.
    int source = none;     ///< The use of an edge in the input that it is part of; none on a patch.

    bool isOpen() const { return kind == Kind::Curve && mate == none; }
};

}  // namespace brepair::healing

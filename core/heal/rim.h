#pragma once

#include "core/decisions/decision.h"
#include "core/layout/coedge.h"

namespace brepair::healing {

inline constexpr int none = -1;

/// The directions at a point of a rim, each of length 1.
struct Bearing {
    Vec3 point;
    Vec3 tangent;  ///< Towards higher parameters.
    Vec3 normal;   ///< The natural one of the surface.
    Vec3 inward;   ///< Into the face.
};

/// A coedge while it is being matched.
struct Rim : Coedge {
    enum class Kind : uint8_t {
        Curve,
        Pole,  ///< A side of the face's parameters that is one point in space.
        Gone,  ///< Drawn together into a corner, or part of a sheet that was dropped.
    };

    Kind kind = Kind::Curve;
    int sheet = 0;
    std::array<int, 2> corners{};  ///< At its first and last station.
    Bearing middle;

    int mate = none;       ///< The rim with which it makes one edge; of the same sheet along a seam.
    bool opposed = false;  ///< Its parameter runs against its mate's.
    int source = none;     ///< The use of an edge in the input that it is part of; none on a patch.

    bool isOpen() const { return kind == Kind::Curve && mate == none; }
};

}  // namespace brepair::healing

#pragma once

#include <vector>

#include "core/geometry/spline_fit.h"

namespace brepair {

/// Targets in order along a curve, much closer together than the detail that is to be followed.
using Trail = std::vector<Target>;

/// What a spline surface is to be bent to.
struct Bending {
    /// A place where the derivative in a direction of the parameters should be square to a normal.
    struct Tangency {
        gp_XY uv, direction;
        Vec3 normal;
    };

    std::vector<Trail> trails;
    double aim = 0;   ///< How near to them is near enough, in mm.
    double room = 0;  ///< A bulge that is harmless however near the trails are, in mm.
    /// The trails are exact and agree with each other, so that they win over the stiffness entirely.
    bool exact = false;
    std::vector<Tangency> tangencies;  ///< They give way to the trails.
    gp_XY scale{1, 1};                 ///< The length of a unit of each parameter, in mm.
    double enough = 0;                 ///< A miss above `aim` for which no knot is added, in mm.
};

/// A copy of a clamped surface of any degree, bent as gently as will bring it to the trails: the shift of its poles has
/// the least energy of a thin plate under tension (Celniker and Gossard 1991, "Deformable curve and surface
/// finite-elements for free-form shape design"). The change dies away from the trails, weights stay as they are, and
/// knots are added only where they are needed. Where the trails contradict each other, the result is the nearest that
/// does not bulge; null if that is no nearer.
/// \param moved if given, gets the furthest that a pole went, in mm.
Handle(Geom_BSplineSurface)
    bendThrough(const Geom_BSplineSurface& surface, const Bending& bending, double* moved = nullptr);

}  // namespace brepair

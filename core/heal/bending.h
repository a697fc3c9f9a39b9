#pragma once

#include "core/heal/quilt.h"
#include "core/heal/trims.h"

namespace brepair::healing {

/// A side of a surface that is one point, and where that belongs.
struct PoleTarget {
    const Rim* rim = nullptr;
    Vec3 point;
};

struct Bent {
    Handle(Geom_Surface) surface;
    std::vector<Pcurve> pcurves;  ///< For each trim.
    double moved = 0;             ///< The furthest that a control point went, in mm.
};

/// Moves the control points of a spline sheet until its outline lies on its joints. The degree is raised and knots are
/// inserted so that the surface can hold each joint: along a side this merges the control chains exactly, and along a
/// trimmed border it is a least-squares fit that is refined until it closes. Weights stay as they are. Along a smooth
/// join the surface takes the mean of its own and its neighbour's tangent plane.
/// Empty if the sheet is no spline, or if that would not halve its gaps without moving it much further than they are
/// wide.
std::optional<Bent> bend(const Quilt& quilt, int sheet, std::vector<Trim> trims, const std::vector<PoleTarget>& poles);

}  // namespace brepair::healing

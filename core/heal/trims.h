#pragma once

#include "core/assemble/pcurves.h"
#include "core/heal/sheet.h"

namespace brepair::healing {

/// A joint as one of its rims meets it.
struct Trim {
    const Rim* rim = nullptr;
    Arc arc;
    bool reversed = false;         ///< The arc runs against the rim.
    bool rebuilt = false;          ///< As in `Joint`.
    std::array<bool, 2> atPole{};  ///< For each end of the arc.
    Pcurve pcurve;                 ///< With the arc's parameters. Its curve is null on a plane, which needs none.
};

/// The furthest that a pcurve is from the arc of a trim, in mm.
double gapOf(const Sheet& sheet, const Trim& trim, const Geom2d_Curve& pcurve);

/// The arc as it lies on the surface: a line or the rim's own pcurve where one will do, else a spline through its
/// projection.
Pcurve projectedOnto(const Sheet& sheet, const Trim& trim);

/// The path that the rim has always taken through the surface's parameters, at the pace of the arc.
Pcurve keepingOutline(const Sheet& sheet, const Trim& trim);

}  // namespace brepair::healing

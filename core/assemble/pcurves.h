#pragma once

#include <Geom2d_Curve.hxx>

#include "core/assemble/chart.h"

namespace brepair {

/// An arc as it lies in a chart, with the arc's own parameters.
struct Pcurve {
    Handle(Geom2d_Curve) curve;
    double gap = 0;  ///< The furthest that it is from the arc, in mm.
};

/// The line from `from` at parameter `first` to `to` at `last`.
Handle(Geom2d_Curve) straightPcurve(const gp_XY& from, const gp_XY& to, double first, double last);

/// A line where the arc is one in the chart, else a spline that follows the arc's projection to within `precision`.
Pcurve pcurveOf(const Arc& arc, const Chart& chart, double precision);

}  // namespace brepair

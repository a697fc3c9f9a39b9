#pragma once

#include <Geom_Curve.hxx>
#include <gp_Pnt.hxx>

#include <optional>
#include <vector>

#include "core/geometry/meeting.h"

namespace brepair {

/// A stretch of a curve.
struct Arc {
    Handle(Geom_Curve) curve;
    double first = 0;
    double last = 0;
    double gap = 0;  ///< How far it is from the surfaces that it was made for.

    Vec3 at(double parameter) const { return curve->Value(parameter).XYZ(); }
    bool isStraight() const;

    /// Rising parameters, both ends included, between which the arc is nearly straight.
    std::vector<double> stations() const;
};

/// The two surfaces of an edge (one on an open rim), and points along it from end to end.
struct Course {
    std::vector<const Surface*> surfaces;
    std::vector<Vec3> guide;
    bool loop = false;
    double precision = 0;  ///< As in `Layout`.
    double tolerance = 0;
    double leverage = 30;  ///< As in `meetingPoint`.
};

Arc straightArc(const Vec3& from, const Vec3& to);

/// The line, circle or ellipse that follows the guide and comes nearest to both surfaces, if any follows it.
/// The simplest that is within the precision is preferred.
std::optional<Arc> conicAlong(const Course& course);

/// The branch of the intersection that follows the guide: a conic where there is one, else a spline.
Arc intersectionAlong(const Course& course);

}  // namespace brepair

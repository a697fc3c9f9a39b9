#pragma once

#include <Geom_Curve.hxx>
#include <gp_Pnt.hxx>

#include <vector>

#include "core/geometry/digest.h"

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

inline void addTo(Digest& digest, const Arc& arc) { digest(arc.curve, arc.first, arc.last, arc.gap); }

Arc straightArc(const Vec3& from, const Vec3& to);

/// The nearest point of a curve.
struct Projection {
    double t = 0;
    Vec3 point;
    Vec3 tangent;
    double distance = 0;
};

/// Searches only downhill from `t`, between `first` and `last`.
Projection descend(const Geom_Curve& curve, const Vec3& point, double t, double first, double last);

}  // namespace brepair

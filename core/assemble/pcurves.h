#pragma once

#include <Geom2d_Curve.hxx>

#include <functional>
#include <optional>

#include "core/geometry/arc.h"

namespace brepair {

/// An arc as it lies on a surface, with the arc's own parameters.
struct Pcurve {
    Handle(Geom2d_Curve) curve;  ///< Null on a plane, onto which OCCT projects edges by itself.
    double gap = 0;              ///< The furthest that it is from the arc, in mm.
};

/// The line from `from` at parameter `first` to `to` at `last`.
Handle(Geom2d_Curve) straightPcurve(const gp_XY& from, const gp_XY& to, double first, double last);

Pcurve pcurveOnPlane(const Arc& arc, const Vec3& origin, const Vec3& normal);

/// The way of an arc through the parameters of a surface.
struct Trace {
    Arc arc;
    std::function<Vec3(const gp_XY&)> surface;
    std::vector<double> parameters;  ///< Of the arc, rising, with both ends.
    std::vector<gp_XY> path;         ///< For each of those.
    /// The place for another parameter, from a guess.
    std::function<gp_XY(double, const gp_XY&)> locate;
    Handle(Geom2d_Curve) known;  ///< A curve that may follow it already.
    /// No tolerance in space covers a step along a pole, so at these ends a line must stop exactly where the path does.
    std::array<bool, 2> atPole{};

    /// The furthest that a pcurve is from the arc, in mm. It stops early at a gap above `limit`.
    double gapOf(const Geom2d_Curve& pcurve, double limit = HUGE_VAL) const;

    /// The first within `limit` mm of a line along u or v, another line between the ends of the path, and `known`.
    std::optional<Pcurve> simplest(double limit) const;

    /// A spline through the path, with more points wherever it strays by more than `precision` mm.
    Pcurve spline(double precision) const;

    /// A simple curve if it is about as near to the arc as the surface is, or else the spline.
    Pcurve pcurve(double precision) const;
};

}  // namespace brepair

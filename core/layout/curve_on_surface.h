#pragma once

#include <Geom2d_Curve.hxx>
#include <gp_Pnt2d.hxx>

#include "core/geometry/arc.h"
#include "core/geometry/surface_search.h"

namespace brepair {

/// Curves nearer to each other than this, in mm, are one curve: it is the noise of an exchange file's digits, and a
/// fiftieth of what CAD systems take for a gap.
inline constexpr double closedGap = 2e-5;
/// What is left of a gap that is closed in the geometry, in mm: a few times OCCT's own resolution.
inline constexpr double exactGap = 3e-7;

/// A point of a coedge.
struct Station {
    double t = 0;  ///< The parameter of its curve.
    Vec3 point;
    gp_XY uv;
    double run = 0;  ///< The length of the chords before it, in mm.
};

/// The geometry of a coedge: one face's use of an edge of a B-rep, or of a part of one.
struct CurveOnSurface {
    bool forward = true;  ///< With the natural normal up, the face lies to the left of the curve.
    Handle(Geom_Curve) curve;
    /// It runs through `span` as `curve` runs through the stations. Null where only the stations tell.
    Handle(Geom2d_Curve) pcurve;
    std::array<double, 2> span{};
    std::vector<Station> stations;  ///< By rising parameter, with turns of 15° at most between them.
    std::array<bool, 2> cut{};      ///< Whether each end was made at a T-joint.
    double gap = 0;                 ///< How far it is from the coedge with which it makes one edge, in mm.

    double first() const { return stations.front().t; }
    double last() const { return stations.back().t; }
    double length() const { return stations.back().run; }
    const Vec3& end(int k) const { return (k == 0 ? stations.front() : stations.back()).point; }
    Vec3 at(double t) const { return curve->Value(t).XYZ(); }
    /// Where it is at a parameter on the surface of its face.
    gp_XY on(const Geom_Surface& surface, double t) const;

    /// Between the stations, by linear interpolation: at a parameter, or at a share of the length.
    Station near(double t) const;
    Station along(double share) const;

    /// A box that holds the curve.
    Box box() const;
};

Projection project(const CurveOnSurface& coedge, const Vec3& point);

/// Stations, without parameters on the surface, at `fewest` even steps and wherever else the curve bends.
std::vector<Station> stationsOf(const Geom_Curve& curve, double first, double last, int fewest);

void measureRuns(std::vector<Station>& stations);

}  // namespace brepair

#pragma once

#include <Geom2d_Curve.hxx>
#include <Geom_Curve.hxx>
#include <gp_Pnt.hxx>
#include <gp_Pnt2d.hxx>
#include <gp_Vec.hxx>
#include <gp_XY.hxx>

#include <array>
#include <vector>

#include "core/decisions/decision.h"

namespace brepair::healing {

inline constexpr int none = -1;

/// Curves nearer to each other than this, in mm, are one curve: it is the noise of an exchange file's digits, and a
/// fiftieth of what CAD systems take for a gap.
inline constexpr double closedGap = 2e-5;
/// What is left of a gap that is closed in the geometry, in mm: a few times OCCT's own resolution.
inline constexpr double exactGap = 3e-7;

/// A point of a rim.
struct Station {
    double t = 0;  ///< The parameter of its curve.
    Vec3 point;
    gp_XY uv;
    double run = 0;  ///< The length of the chords before it, in mm.
};

/// The directions at a point of a rim, each of length 1.
struct Bearing {
    Vec3 point;
    Vec3 tangent;  ///< Towards higher parameters.
    Vec3 normal;   ///< The natural one of the surface.
    Vec3 inward;   ///< Into the face.
};

/// One face's use of an edge, or of a part of one.
struct Rim {
    enum class Kind : uint8_t {
        Curve,
        Pole,  ///< A side of the face's parameters that is one point in space.
        Gone,  ///< Drawn together into a corner, or part of a sheet that was dropped.
    };

    Kind kind = Kind::Curve;
    int sheet = 0;
    bool forward = true;  ///< With the natural normal up, the face lies to the left of the curve.
    Handle(Geom_Curve) curve;
    /// It runs through `span` as `curve` runs through the stations. Null where only the stations tell.
    Handle(Geom2d_Curve) pcurve;
    std::array<double, 2> span{};
    std::vector<Station> stations;  ///< By rising parameter, with turns of 15° at most between them.
    std::array<int, 2> corners{};   ///< At its first and last station.
    std::array<bool, 2> cut{};      ///< Whether that end was made at a T-joint.
    Bearing middle;

    int mate = none;       ///< The rim with which it makes one edge; of the same sheet along a seam.
    bool opposed = false;  ///< Its parameter runs against its mate's.
    double gap = 0;        ///< How far the two are apart, in mm.
    int source = none;     ///< The use of an edge in the input that it is part of; none on a patch.

    bool isOpen() const { return kind == Kind::Curve && mate == none; }
    double first() const { return stations.front().t; }
    double last() const { return stations.back().t; }
    double length() const { return stations.back().run; }
    const Vec3& end(int k) const { return (k == 0 ? stations.front() : stations.back()).point; }
    Vec3 at(double t) const { return curve->Value(t).XYZ(); }
    gp_XY onPcurve(double t) const;

    /// Between the stations, by linear interpolation: at a parameter, or at a share of the length.
    Station near(double t) const;
    Station along(double share) const;

    /// A box that holds the curve.
    Box box() const;
    std::vector<Segment> lines() const;
};

/// The nearest point of a rim.
struct Projection {
    double t = 0;
    Vec3 point;
    Vec3 tangent;
    double distance = 0;
};

Projection project(const Rim& rim, const Vec3& point);

/// The same on a curve, searching only downhill from `t`, between `first` and `last`.
Projection descend(const Geom_Curve& curve, const Vec3& point, double t, double first, double last);

/// Stations, without parameters on the surface, at `fewest` even steps and wherever else the curve bends.
std::vector<Station> stationsOf(const Geom_Curve& curve, double first, double last, int fewest);

void measureRuns(std::vector<Station>& stations);

}  // namespace brepair::healing

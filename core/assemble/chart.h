#pragma once

#include <Geom_Surface.hxx>
#include <gp_XY.hxx>

#include <optional>
#include <vector>

#include "core/assemble/curves.h"

namespace brepair {

/// A point of a surface of revolution that lies on its axis, where every u is the same point.
struct Pole {
    double v = 0;
    Vec3 point;
};

/// By rising v, as `Chart` measures it.
std::vector<Pole> polesOf(const Surface& surface);

/// The coordinates (u, v) on a surface: u turns about the axis, v runs along the profile. They run anticlockwise seen
/// from outside the body unless the surface is hollow.
class Chart {
public:
    Chart() = default;

    /// \param start the direction in which u is zero.
    /// \param lowestV where the range of v begins on a torus.
    Chart(const Surface& surface, const Vec3& start, double lowestV = -pi);

    const Surface& surface() const { return surface_; }
    const std::vector<Pole>& poles() const { return poles_; }

    /// Whether coordinate 0 (u) or 1 (v) is an angle, and where its range of one turn then begins.
    bool isPeriodic(int coordinate) const;
    double lowest(int coordinate) const { return coordinate == 0 ? 0 : lowestV_; }

    /// The direction from the axis at an angle u.
    Vec3 outward(double u) const { return x_ * std::cos(u) + y_ * std::sin(u); }

    /// The coordinates of the nearest point; angles come within half a turn of `near`, if that is given.
    gp_XY locate(const Vec3& point, const std::optional<gp_XY>& near = {}) const;

    /// The coordinates along an arc without a jump, shifted by whole turns so that the middle is in range.
    /// At a pole, u is that from which the arc comes.
    std::vector<gp_XY> trace(const Arc& arc, const std::vector<double>& parameters) const;

    Vec3 at(const gp_XY& uv) const;

    uint64_t digest() const { return digestOf(surface_, x_, lowestV_); }

    /// An OCCT surface with these coordinates.
    Handle(Geom_Surface) toGeom() const;

private:
    Surface surface_;
    Vec3 x_, y_;
    double lowestV_ = -pi;
    std::vector<Pole> poles_;
};

inline double coordinate(const gp_XY& uv, int index) { return index == 0 ? uv.X() : uv.Y(); }

}  // namespace brepair

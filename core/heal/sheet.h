#pragma once

#include <Geom_Surface.hxx>

#include "core/heal/rim.h"

namespace brepair::healing {

/// One face, with a surface of its own.
struct Sheet {
    Handle(Geom_Surface) surface;
    std::vector<std::vector<int>> loops;  ///< The rims of each wire.
    int source = none;                    ///< A face of the input; none for a patch.
    bool dropped = false;
    bool mirrored = false;  ///< Its natural side is no longer that of its source.
    double moved = 0;       ///< The furthest that it was moved as a whole, in mm.

    /// Whether it is a plane, cylinder, cone, sphere or torus.
    bool isAnalytic() const;
    bool isPlane() const;
    std::vector<int> rims() const;
    Vec3 at(const gp_XY& uv) const { return surface->Value(uv.X(), uv.Y()).XYZ(); }

    /// The natural unit normal; zero at a pole.
    Vec3 normalAt(const gp_XY& uv) const;

    /// The parameters of the nearest point, searching only downhill from `start`. Angles do not jump by a turn.
    gp_XY locate(const Vec3& point, gp_XY start) const;

    Bearing bearingAt(const Rim& rim, double t) const;
};

/// A rectangle of parameters.
struct Domain {
    gp_XY low, high;

    gp_XY at(double u, double v) const { return {std::lerp(low.X(), high.X(), u), std::lerp(low.Y(), high.Y(), v)}; }
};

/// Where a surface is defined; unbounded along a coordinate in which it is periodic.
Domain domainOf(const Geom_Surface& surface);

}  // namespace brepair::healing

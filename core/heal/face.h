#pragma once

#include <Geom_Surface.hxx>

#include "core/heal/coedge.h"

namespace brepair::healing {

/// One face, with a surface of its own.
struct Face {
    Handle(Geom_Surface) surface;
    std::vector<std::vector<int>> loops;  ///< The coedges of each wire.
    int source = none;                    ///< A face of the input; none for a patch.
    bool dropped = false;
    bool mirrored = false;  ///< Its natural side is no longer that of its source.
    double moved = 0;       ///< The furthest that it was moved as a whole, in mm.

    /// Whether it is a plane, cylinder, cone, sphere or torus.
    bool isAnalytic() const;
    bool isPlane() const;
    std::vector<int> coedges() const;
    Vec3 at(const gp_XY& uv) const { return pointAt(*surface, uv); }
    Bearing bearingAt(const Coedge& coedge, double t) const;
};

}  // namespace brepair::healing

#pragma once

#include <vector>

#include "core/geometry/surface.h"

namespace brepair {

/// What `assemble` builds from: the topology is taken from here as it stands, the geometry from the surfaces.
struct Layout {
    static constexpr int none = -1;
    static constexpr double unnoticedGap = 5e-4;  ///< In mm; other systems take so narrow a gap for none.

    /// One face to be.
    struct Patch {
        Surface surface;
        int shell = 0;
        Vec3 middle;  ///< The centroid of its area.
        /// Its surface is a bicubic spline fitted to a mesh, which may be bent to meet its neighbours.
        bool pliant = false;
    };

    /// How near to its guide an edge is held. The nearer, the wider the gap that its tolerance may have to cover.
    enum class Hold {
        Free,      ///< It is the intersection of the surfaces.
        Close,     ///< The surfaces are nearly tangent and only roughly known, so their intersection would wander.
        Straight,  ///< It is the guide's own polygon, to within the precision.
        Exact,     ///< Likewise, point for point, as a facet needs that is thinner than the precision.
    };

    /// Where two patches meet. Seen from outside, walking along the guide, `left` is on the left.
    struct Border {
        int left = none;
        int right = none;  ///< None on the rim of an open shell.
        int from = none;   ///< A junction; none if the border is a loop that meets no other.
        int to = none;
        std::vector<Vec3> guide;  ///< Points near the edge, both ends included; a loop repeats its first.
        Hold hold = Hold::Free;
    };

    /// Where two borders of a patch run side by side and slightly cross.
    struct Graze {
        int patch = 0;
        int moving = 0;  ///< The border that is to give way.
        int staying = 0;
        Vec3 point;
    };

    struct Shell {
        bool closed = true;
        int voidOf = none;  ///< The shell in whose body this one is a cavity.
    };

    std::vector<Patch> patches;
    std::vector<Border> borders;
    std::vector<Vec3> junctions;  ///< Near where three or more borders meet.
    std::vector<Shell> shells;
    std::vector<Graze> grazes;

    /// How well the surfaces are known, in mm. A curve that comes this near to two surfaces is their intersection.
    double precision = 1e-7;
    /// How far a guide point may be from its edge, in mm.
    double tolerance = 1e-3;
    /// An edge that is further than this from one of its surfaces is a failure, unless it is held straight.
    double widestGap = 1e300;
    /// A vertex is widened over a crossing of its edges by no more than this, nor than `tolerance`.
    double widestVertex = 1e300;

    /// Whether a patch along a border is pliant.
    bool yields(int border) const {
        const Border& b = borders[border];
        return patches[b.left].pliant || (b.right != none && patches[b.right].pliant);
    }
};

}  // namespace brepair

#pragma once

#include <vector>

#include "core/layout/curve_on_surface.h"

namespace brepair {

/// The one document between finding surfaces and building faces: recognition and healing make it, and clean-up,
/// regularities and fallbacks edit it. The builder takes the topology from here as it stands, and the geometry from the
/// surfaces. Indices hold within one layout. An id comes from the input, and names the same thing in every layout that
/// is made of that.
struct Layout {
    using Id = uint64_t;
    static constexpr int none = -1;
    static constexpr double unnoticedGap = 5e-4;  ///< In mm; other systems take so narrow a gap for none.

    /// A face of a B-rep that keeps its surface, seams and poles. All its borders carry a curve.
    struct Trimming {
        struct Use {
            CurveOnSurface coedge;  ///< As the input has it, which may be a gap away from the border.
            int border = none;      ///< None along a pole, where a side of the parameters is one point.
            int pole = none;        ///< The junction there.
            bool opposed = false;   ///< It runs against the border.
            /// If the surface beyond continues this one smoothly, that and its own use of the border.
            Handle(Geom_Surface) beyond;
            CurveOnSurface mate;
        };
        Handle(Geom_Surface) surface;
        std::vector<std::vector<Use>> loops;
    };

    /// One face to be.
    struct Patch {
        Surface surface;
        int shell = 0;
        Vec3 middle;              ///< The centroid of its area.
        bool deformable = false;  ///< Its surface is a B-spline that may be bent to meet its neighbours.
        Id id = 0;
        double area = 0;
        /// A vertex is widened over a crossing of its edges by no more than this, nor than `tolerance`.
        double widestVertex = Box::huge;
        std::shared_ptr<const Trimming> trimming;  ///< If there is one, it takes the place of `surface`.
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
        Id id = 0;
        std::optional<Arc> curve;  ///< If there is one, it is the edge as it stands, and its junctions stay in place.
        bool moved = false;        ///< That curve was made anew across a gap, so that deformable faces follow it.
    };

    /// Near where three or more borders meet.
    struct Junction {
        Vec3 point;
        Id id = 0;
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
    std::vector<Junction> junctions;
    std::vector<Shell> shells;
    std::vector<Graze> grazes;

    /// How well the surfaces are known, in mm. A curve that comes this near to two surfaces is their intersection.
    double precision = 1e-7;
    /// How far a guide point may be from its edge, in mm.
    double tolerance = 1e-3;
    /// An edge that is further than this from one of its surfaces is a failure, unless it is held straight.
    double widestGap = Box::huge;
    bool boundsGaps = false;  ///< Then any wider tolerance, of a vertex too, makes its face invalid.
    double size = 0;          ///< The diagonal of the part, in mm.

    int deformableSides(int border) const {
        const Border& b = borders[border];
        return int(patches[b.left].deformable) + int(b.right != none && patches[b.right].deformable);
    }
};

}  // namespace brepair

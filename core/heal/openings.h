#pragma once

#include "core/geometry/surface.h"
#include "core/heal/pieces.h"

namespace brepair::healing {

/// A border that no seam closed.
struct Opening {
    /// A coedge in the direction in which a patch would run along it.
    struct Step {
        int coedge = 0;
        bool rising = true;  ///< With the coedge's parameter.
    };

    DecisionId id;
    int piece = 0;
    std::vector<int> coedges;
    std::vector<Step> steps;   ///< Empty unless it is one simple loop.
    std::vector<Vec3> points;  ///< The stations in the order of the steps.
    Vec3 area;                 ///< The vector area of the loop.
    double precision = 0;      ///< How well its coedges are known, in mm.
    /// The mean cosine between the ways in which a flat cap and the faces would leave the loop: 1 around a flat face,
    /// 0 at the end of a tube, -1 around a hole in a flat face.
    double fold = 0;
    std::optional<Surface> plane;  ///< The one that it lies in, if any, facing as `area` does.

    /// The same loop, run the other way.
    Opening reversed() const;
    /// Whether it is the outline of a face, which a cap would only lie on.
    bool boundsFace() const;
    /// Whether a loop in the same plane lies inside this one.
    bool encloses(const Opening& other) const;
    /// The axis from its centre, if it is a circle.
    std::optional<Axis> axis() const;
};

std::vector<Opening> openingsOf(const FaceSet& faceSet, const Pieces& pieces, const Input& input);

}  // namespace brepair::healing

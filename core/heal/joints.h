#pragma once

#include "core/assemble/curves.h"
#include "core/heal/face_set.h"

namespace brepair::healing {

/// The one curve that takes the place of a coedge and its mate.
struct Joint {
    int leader = none;  ///< The coedge in whose direction it runs.
    Arc arc;
    bool rebuilt = false;  ///< It is not the leader's curve as that was.
};

/// The vertices and edges of a face set, as geometry.
struct Frame {
    std::vector<Vec3> points;  ///< For each corner that names a bucket.
    std::vector<Joint> joints;
    std::vector<int> jointOf;  ///< For each coedge; none unless it is a curve.
};

/// Coedges that coincide keep their curve. Across a gap the surfaces are extended and intersected again; a spline that
/// cannot be takes no part in that, and is bent to the joint afterwards.
/// \param plain for each face, whether its vertices and edges must stay as they are, whatever gaps that leaves.
/// \param canonical whether a spline that is a line, circle or ellipse becomes one.
Frame frameOf(const FaceSet& faceSet, const std::vector<char>& plain, bool canonical);

/// Whether intersecting alone closes every gap: between analytic surfaces that cross, and meet in a point at each
/// vertex.
bool intersectsCleanly(const FaceSet& faceSet);

/// Whether a coedge lies along a side of its surface, which cannot be extended beyond it.
bool isNatural(const Face& face, const Coedge& coedge);

/// Whether the faces of a joined coedge continue each other, but for an error of position.
bool isSmooth(const FaceSet& faceSet, const Coedge& coedge);

/// The analytic surface of a face, or its spline with searches that start along its coedges.
Surface surfaceOf(const FaceSet& faceSet, int face);

}  // namespace brepair::healing

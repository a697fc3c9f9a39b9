#pragma once

#include "core/assemble/curves.h"
#include "core/heal/quilt.h"

namespace brepair::healing {

/// The one curve that takes the place of a rim and its mate.
struct Joint {
    int leader = none;  ///< The rim in whose direction it runs.
    Arc arc;
    bool rebuilt = false;  ///< It is not the leader's curve as that was.
};

/// The vertices and edges of a quilt, as geometry.
struct Frame {
    std::vector<Vec3> points;  ///< For each corner that names a bucket.
    std::vector<Joint> joints;
    std::vector<int> jointOf;  ///< For each rim; none unless it is a curve.
};

/// Rims that coincide keep their curve. Across a gap the surfaces are extended and intersected again; a spline that
/// cannot be takes no part in that, and is bent to the joint afterwards.
/// \param plain for each sheet, whether its vertices and edges must stay as they are, whatever gaps that leaves.
/// \param canonical whether a spline that is a line, circle or ellipse becomes one.
Frame frameOf(const Quilt& quilt, const std::vector<char>& plain, bool canonical);

/// Whether intersecting alone closes every gap: between analytic surfaces that cross, and meet in a point at each
/// vertex.
bool intersectsCleanly(const Quilt& quilt);

/// Whether a rim lies along a side of its surface, which cannot be extended beyond it.
bool isNatural(const Sheet& sheet, const Rim& rim);

/// Whether the sheets of a joined rim continue each other, but for an error of position.
bool isSmooth(const Quilt& quilt, const Rim& rim);

/// The analytic surface of a sheet, or its spline with searches that start along its rims.
Surface surfaceOf(const Quilt& quilt, int sheet);

}  // namespace brepair::healing

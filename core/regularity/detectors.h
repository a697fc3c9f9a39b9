#pragma once

#include <optional>

#include "core/regularity/observation.h"
#include "core/regularity/scene.h"

/// Each detector lists what the scene's noise could explain; none decides what holds together.
namespace brepair::regular {

/// The plane, cylinder or sphere that a patch cannot be told from, if its surface is of a more general kind.
std::optional<Surface> simplerSurface(const Surface& surface, const Observation& observed, double gate);

/// Orthogonal systems, and the directions that are square to one axis.
Regularities findSquareDirections(const Scene& scene);

/// Directions in a plane that is square to no face, on a cone, evenly spread about an axis, or at equal and special
/// angles.
Regularities findAngles(const Scene& scene);

/// Ellipses between two cylinders whose planes are parallel to each other, or face the same way as a face.
Regularities findMitres(const Scene& scene);

/// Main directions that lie along the coordinate axes.
Regularities findUpright(const Scene& scene);

/// Neighbours that touch all along their border. Blends, which roll between two faces, are told from other joins.
Regularities findTangencies(const Scene& scene);

/// Junctions at which more surfaces meet than fix a point, or two edges are tangent.
Regularities findCorners(const Scene& scene);

/// Axes that coincide, with the spheres on them.
Regularities findAlignedAxes(const Scene& scene);

/// Axes that cross.
Regularities findAxisIntersections(const Scene& scene);

/// Parallel axes of like faces, evenly spaced on a circle, a grid or a line.
Regularities findAxisPatterns(const Scene& scene);

Regularities findCoplanarFaces(const Scene& scene);

/// Centres and apices that coincide.
Regularities findEqualPositions(const Scene& scene);

/// Planes, axes and centres that are level with each other along a main direction, and evenly spaced planes.
Regularities findLevels(const Scene& scene);

/// Equal radii and equal angles of cones, each of which may be special.
Regularities findRadii(const Scene& scene);

/// Equal and special lengths: between parallel planes, from an axis to a plane, of the rims of cones, and of tori.
Regularities findLengths(const Scene& scene);

/// Equal and special angles of circular edges.
Regularities findArcs(const Scene& scene);

/// Equal and special lengths of the edges between planes that the other lengths have left free.
Regularities findStraightEdges(const Scene& scene);

/// Likewise, corners of three planes that are level with each other along a main direction.
Regularities findLevelVertices(const Scene& scene);

/// Small whole ratios between the lengths, and between the angles, that earlier layers have found and left free.
Regularities findRatios(const Scene& scene);

/// Polygonal loops that are similar or regular, by their Fourier coefficients, or centred on an axis.
Regularities findLoops(const Scene& scene);

/// Mirror planes and axes of rotation of the whole part, in any direction.
Regularities findSymmetries(const Scene& scene);

}  // namespace brepair::regular

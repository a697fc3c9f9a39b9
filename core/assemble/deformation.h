#pragma once

#include "core/assemble/trims.h"
#include "core/assemble/wireframe.h"

namespace brepair {

/// Lays each edge of a deformable patch on the firm surface beyond it, and leads it into its vertices.
void layDeformableEdges(const Layout& layout, Memo& memo, Wireframe& wireframe);

/// Bends each deformable patch that has no trimming through its edges.
void bendDeformablePatches(const Wireframe& wireframe, Memo& memo, Layout& layout);

/// A side of a surface that is one point, and where that belongs.
struct PoleTarget {
    const CurveOnSurface* coedge = nullptr;
    Vec3 point;
};

/// Bends the B-spline of a face of a B-rep until its outline lies on its edges, and gives the trims their pcurves on
/// it. The degree is raised and knots are inserted so that the surface can hold each edge: along a side this merges the
/// control chains exactly, and along a trimmed border it is a fit that is refined until it closes. Along a smooth join
/// the surface takes the mean of its own and its neighbour's tangent plane. Nothing changes unless that halves the
/// gaps. \returns the furthest that a control point went, in mm.
double bendToTrims(std::span<const PoleTarget> poles, std::vector<Trim>& trims, Handle(Geom_Surface) & surface);

}  // namespace brepair

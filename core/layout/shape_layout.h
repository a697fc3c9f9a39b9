#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

#include "core/layout/layout.h"

namespace brepair {

/// A B-rep as a layout, with the source of each part.
struct ShapeLayout {
    Layout layout;
    std::vector<TopoDS_Face> faces;  ///< For each patch; in the order of `TopExp::MapShapes`.
    std::vector<TopoDS_Edge> edges;  ///< For each border.
};

/// The surface of a face, with its outside where the face has it. What is no plane, cylinder, cone, sphere or torus
/// passes through as a `SplineSurface`.
Surface surfaceOf(const TopoDS_Face& face);

/// Points along an edge in the direction of its curve, both ends included, between which it turns by 15° at most.
std::vector<Vec3> guideOf(const TopoDS_Edge& edge);

/// A patch for each face and a border for each edge, seams and poles left out. Every vertex is a junction, except the
/// one on a closed edge that meets no other. The layout's tolerance is the widest gap between a guide and its surfaces.
/// \throws InputError if there is no face, or an edge has more than two faces or two that disagree on the outside.
ShapeLayout layoutOf(const TopoDS_Shape& shape);

}  // namespace brepair

#pragma once

#include <TopoDS_Shape.hxx>

#include "core/inspect/curvature_classes.h"

namespace brepair {

enum class SurfaceType : uint8_t { Plane, Cylinder, Cone, Sphere, Torus, FreeForm, Facets };

/// A shape as one welded mesh, with what is known of each triangle.
struct FieldMesh {
    Mesh mesh;
    std::vector<int> elements;  ///< The face of a B-rep, in the order of `TopExp::MapShapes`; a mesh's own triangle.
    std::vector<SurfaceType> types;
    /// Of the surface at the triangle's middle; on a mesh, estimated from the bends round it.
    std::vector<PrincipalCurvatures> curvatures;
    /// The furthest that the surface is from the source at the corners and the middle, in mm. Empty without a source.
    std::vector<double> deviations;
};

/// \param source what `shape` was made from, a mesh or a B-rep; may be null.
FieldMesh fieldMeshOf(const TopoDS_Shape& shape, const TopoDS_Shape& source);

}  // namespace brepair

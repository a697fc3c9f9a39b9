#pragma once

#include <GeomAbs_SurfaceType.hxx>
#include <TopoDS_Shape.hxx>

#include <functional>

#include "core/mesh/mesh.h"

/// Modelling and tessellating parts whose right answer a test knows. A step that OCCT cannot do throws.
namespace brepair::test {

TopoDS_Shape box(const Vec3& low, const Vec3& high);
TopoDS_Shape cylinder(const Vec3& from, const Vec3& to, double radius);
TopoDS_Shape cone(const Vec3& from, const Vec3& to, double fromRadius, double toRadius);
TopoDS_Shape sphere(const Vec3& centre, double radius);
TopoDS_Shape torus(const Vec3& centre, const Vec3& axis, double majorRadius, double minorRadius);

/// The flat polygon `outline` swept along `sweep`.
TopoDS_Shape prism(const std::vector<Vec3>& outline, const Vec3& sweep);

/// A prism on the regular polygon whose corners lie at `radius` from its axis.
TopoDS_Shape regularPrism(const Vec3& from, const Vec3& to, double radius, int sides);

/// Booleans. Neighbouring faces on one surface are merged, as a designer would count them.
TopoDS_Shape fuse(const TopoDS_Shape& a, const TopoDS_Shape& b);
TopoDS_Shape cut(const TopoDS_Shape& a, const TopoDS_Shape& b);
TopoDS_Shape common(const TopoDS_Shape& a, const TopoDS_Shape& b);

TopoDS_Shape compound(const std::vector<TopoDS_Shape>& shapes);

/// Picks edges by the point half way along each; all of them when empty.
using EdgeChoice = std::function<bool(const Vec3& middle)>;
TopoDS_Shape fillet(const TopoDS_Shape& shape, double radius, const EdgeChoice& chosen = {});
TopoDS_Shape chamfer(const TopoDS_Shape& shape, double width, const EdgeChoice& chosen = {});

/// `shape` turned and shifted at random; the same seed gives the same pose.
TopoDS_Shape posed(const TopoDS_Shape& shape, unsigned seed);

/// The mesh that a CAD program would export: welded, and without the empty triangles at poles.
Mesh tessellate(const TopoDS_Shape& shape, double chordHeight = 0.02, double angle = 20 * degree);

/// `mesh` with its coordinates rounded as binary STL rounds them.
Mesh inSinglePrecision(Mesh mesh);

/// `mesh` with its triangles, and the first corner of each, in a random order.
Mesh shuffled(Mesh mesh, unsigned seed);

/// The number of distinct sub-shapes of a type.
int countOf(const TopoDS_Shape& shape, TopAbs_ShapeEnum type);

/// The number of faces on a type of surface.
int countOf(const TopoDS_Shape& shape, GeomAbs_SurfaceType type);

double volumeOf(const TopoDS_Shape& shape);
double volumeOf(const Mesh& mesh);

/// Whether `shape` is nothing but closed solids of positive volume that pass BRepCheck. It shares no code with
/// core/audit, so that it can judge it.
bool isClosedSolid(const TopoDS_Shape& shape);

}  // namespace brepair::test

#pragma once

#include <BRepAdaptor_Surface.hxx>

#include <array>

#include "core/pipeline/rebuild.h"
#include "tests/support/parts.h"

namespace brepair::test {

/// Planes, cylinders, cones, spheres, tori and all other faces.
using Census = std::array<int, 6>;

Census censusOf(const TopoDS_Shape& shape);

std::vector<BRepAdaptor_Surface> surfacesOf(const TopoDS_Shape& shape, GeomAbs_SurfaceType type);

double widestToleranceOf(const TopoDS_Shape& shape);

/// Repairs and rebuilds a mesh as a binary STL in a random order would give it, and expects a closed solid.
/// Regularities are left inexact, so that the fits alone are judged.
Outcome rebuilt(const Mesh& mesh, const Overrides& overrides = {});

/// Exports a part in a random pose, rebuilds it, and expects its own faces and volume back with no gap.
TopoDS_Shape expectRecovered(const TopoDS_Shape& part, double chordHeight = 0.02, double angle = 20 * degree);

}  // namespace brepair::test

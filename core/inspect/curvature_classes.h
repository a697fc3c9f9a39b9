#pragma once

#include <cstdint>

#include "core/mesh/mesh.h"

namespace brepair {

/// The signs of the two principal curvatures.
enum class CurvatureClass : uint8_t { Flat, Ridge, Valley, Dome, Bowl, Saddle };

/// The class of each triangle of an oriented mesh, from the bends at the smooth edges round its facet and that facet's
/// neighbours (the normal-cycle tensor). A facet is a run of coplanar triangles, so the long thin ones of a CAD export
/// do no harm. A radius beyond the size of the mesh counts as flat, as a shallow crease between two flats would give
/// one.
std::vector<CurvatureClass> curvatureClassesOf(const Mesh& mesh);

}  // namespace brepair

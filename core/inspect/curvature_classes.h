#pragma once

#include <cstdint>

#include "core/mesh/mesh.h"

namespace brepair {

/// The signs of the two principal curvatures.
enum class CurvatureClass : uint8_t { Flat, Ridge, Valley, Dome, Bowl, Saddle };

/// In 1/mm, convex positive.
struct PrincipalCurvatures {
    double major = 0;  ///< The one that is further from zero.
    double minor = 0;
};

/// The curvatures at each triangle of an oriented mesh, from the bends at the smooth edges round its facet and that
/// facet's neighbours (the normal-cycle tensor). A facet is a run of coplanar triangles, so the long thin ones of a CAD
/// export do no harm.
std::vector<PrincipalCurvatures> curvaturesOf(const Mesh& mesh);

/// The classes of those. A radius beyond the size of the mesh counts as flat, as a shallow crease between two flats
/// would give one.
std::vector<CurvatureClass> curvatureClassesOf(const Mesh& mesh);

}  // namespace brepair

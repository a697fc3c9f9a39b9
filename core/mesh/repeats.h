#pragma once

#include <gp_Trsf.hxx>

#include "core/mesh/mesh.h"

namespace brepair {

/// A body of a mesh that is an earlier one in another place.
struct Repeat {
    std::vector<int> triangles;
    std::vector<int> originals;  ///< For each of those, the triangle of the earlier body on which it lies.
    gp_Trsf motion;              ///< From the earlier body to this.
    double error = 0;            ///< How far the two are apart after that, in mm.
};

/// Finds the closed shells that repeat another but for a shift, a turn and the rounding of their coordinates, whatever
/// the order of their triangles. Mirror images are not repeats, nor are bodies that may have a void.
/// \param precision how far rounding is known to have moved a vertex, in mm.
/// \param limit the furthest that a repeat may be from its original, in mm.
std::vector<Repeat> findRepeats(const Mesh& mesh, double precision, double limit = Box::huge);

}  // namespace brepair

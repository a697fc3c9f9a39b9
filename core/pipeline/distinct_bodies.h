#pragma once

#include "core/decisions/outcome.h"
#include "core/mesh/repeats.h"

namespace brepair {

/// A repaired mesh without the bodies that repeat another, which are converted once.
struct DistinctBodies {
    /// \param limit as for `findRepeats`; none is looked for if it is 0.
    DistinctBodies(Mesh repaired, const Uncut& before, double limit);

    /// Takes an outcome of `mesh` to the whole, with an instance of its solid for each repeat. The decisions about a
    /// body are drawn at its first instance, and name the triangles and faces of all.
    void repeat(Outcome& outcome) const;

    Mesh mesh;
    Mesh uncut;  ///< As in `Uncut`, like the next; empty if there was no union.
    std::vector<int> sources;
    std::vector<int> triangles;  ///< For each of `mesh`, that of the whole.
    std::vector<int> standIns;   ///< For each of the whole, that of `mesh` which it is or lies on.
    std::vector<Repeat> repeats;
    double error = 0;  ///< The furthest that a repeat is from its original, in mm.
};

}  // namespace brepair

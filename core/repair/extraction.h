#pragma once

#include <functional>

#include "core/repair/arrangement.h"

namespace brepair::repairing {

/// How often each shell winds round a point, by the id of the shell. Those that are not listed do not.
using Windings = std::map<int, int>;
using IsMaterial = std::function<bool(const Windings&)>;

/// A closed surface, over the rounded points of an arrangement.
struct Boundary {
    Mesh mesh;
    std::vector<int> sources;  ///< For each triangle, the one that it is part of.
};

/// The pieces of an arrangement that have material on one side only, facing away from it. Of those that lie on each
/// other one is kept. The winding numbers are exact, from one ray for each patch that no cut divides.
/// \param mesh closed shells, of which the arrangement was made.
/// \param shellOf for each triangle of `mesh`.
/// \throws Cancelled
Boundary extractBoundary(const Mesh& mesh, const std::vector<int>& shellOf, const Arrangement& arrangement,
                         const IsMaterial& isMaterial, const Message_ProgressScope& progress);

}  // namespace brepair::repairing

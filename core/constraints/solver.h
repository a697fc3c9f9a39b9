#pragma once

#include "core/constraints/elimination.h"

namespace brepair::regular {

/// Some equations of a clause.
struct Demand {
    const Clause* clause = nullptr;
    RowSet rows;
};

/// The widest residual of those equations, in mm; infinite if one is not a number.
double missOf(const Model& model, const Demand& demand);

/// Moves the model as little as it can, in standard deviations, until the equations hold within `tolerance` mm.
/// Sparse Gauss-Newton; equations may repeat each other.
/// \returns false if they contradict each other, and the model is then at their least squares.
bool solve(Model& model, std::span<const Demand> demands, double tolerance);

}  // namespace brepair::regular

#pragma once

#include "core/repair/neighbours.h"
#include "core/repair/record.h"

namespace brepair::repairing {

/// Bodies that are to become one.
struct Union {
    std::vector<int> members;    ///< With their voids.
    std::vector<int> negatives;  ///< What is to be taken away from them.
    bool cuts = false;           ///< Otherwise the members only nest, and stay as they are.
    int largest = 0;             ///< The member whose part and name the result takes.
};

/// Decides for each body whether it is united with the larger ones that it overlaps, stands on or touches, and for each
/// negative volume whether it is subtracted. An overlap that is left within a part is a fault.
/// \param unite as in `RepairOptions`.
/// \returns one for each set of members, negative volumes aside.
std::vector<Union> planUnions(const std::vector<Member>& members, const Neighbours& neighbours,
                              std::optional<bool> unite, const Overrides& overrides, Record& record);

}  // namespace brepair::repairing

#pragma once

#include <set>

#include "core/beautify/observe.h"
#include "core/decisions/overrides.h"

namespace brepair::regular {

struct CleanedUp {
    Layout layout;
    std::vector<Observation> observed;  ///< For each patch.
    std::vector<int> patchOf;           ///< For each face of the input; none if it was removed.
    /// One for each defect, mended or not. Its `inputElements` are faces of the input.
    std::vector<Decision> decisions;
};

/// Mends what is too small to be meant, in this order: gaps, pinched faces, chains of small faces, slivers, chains of
/// short edges, neighbours on one surface, small faces, edges that continue each other, short edges. A change is made
/// only if the surfaces can realise it and it takes no locked face away. What is held straight, as facets are, is left
/// alone. \param givenUp changes that are not to be made, since the solid failed with them.
CleanedUp cleanUp(Layout layout, const Observed& observed, double gate, const Overrides& overrides,
                  const std::set<DecisionId>& givenUp = {});

}  // namespace brepair::regular

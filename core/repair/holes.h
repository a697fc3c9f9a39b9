#pragma once

#include <memory>

#include "core/geometry/parity_sets.h"
#include "core/repair/shell.h"

namespace brepair::repairing {

using Shells = std::vector<std::shared_ptr<const Shell>>;

/// Rims that one patch would span.
struct Hole {
    enum class Form : uint8_t { Cap, Ring, Tube };

    struct Side {
        int shell = 0;
        const Rim* rim = nullptr;
        bool backward = false;  ///< Its shell must be turned over to agree with that of the first side.
    };

    Form form = Form::Cap;
    DecisionId id;
    std::vector<Side> sides;  ///< A ring's outline comes before its islands.
    Patch patch;
    double area = 0;
    std::optional<Choice> forcedBy;  ///< The override of `id` that made it a tube.

    /// The points of each side, in the direction of the first.
    std::vector<Loop> loops() const;
};

struct HolePlan {
    std::vector<Hole> holes;
    ParitySets shells;  ///< Which shells the rings and tubes join, and which of them must be turned over.
    std::vector<UnappliedOverride> unapplied;
};

/// Groups the rims: those that the user paired and those that face each other into tubes, those that lie within another
/// in its plane into rings, and each of the rest by itself.
HolePlan planHoles(const Shells& shells, const Precision& precision, const Overrides& overrides);

}  // namespace brepair::repairing

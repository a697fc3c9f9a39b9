#pragma once

#include "core/constraints/selection.h"
#include "core/decisions/decision.h"
#include "core/regularity/observation.h"

namespace brepair::regular {

/// Puts verdicts in an engineer's terms: holes by their diameter, angles in degrees.
struct Wording {
    const Scene& scene;
    std::span<const Observation> observed;
    std::span<const double> moves;
    const std::deque<Verdict>& verdicts;

    /// All but its id.
    Decision decisionOf(const Verdict& verdict) const;

    /// Why an override was not followed; empty if it was.
    std::string refusalOf(const Verdict& verdict, const Choice& choice) const;
};

/// The way back: a choice, whose value is the number that the decision shows, as the selection takes it.
Wish wishOf(const Scene& scene, const Regularity& regularity, const Choice& choice);

/// The `Decision::meaning` of a regularity. Session files hold these words.
std::string_view meaningOf(RegularityKind kind);

}  // namespace brepair::regular

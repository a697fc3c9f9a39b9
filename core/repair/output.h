#pragma once

#include "core/repair/body.h"

namespace brepair::repairing {

/// An outcome in the making, with the fault of the input behind each of its decisions.
struct Record {
    Outcome outcome;
    std::vector<std::optional<FaultKind>> causes;

    void add(Finding finding) {
        finding.decision.cause = finding.cause;
        outcome.decisions.push_back(std::move(finding.decision));
        causes.push_back(finding.cause);
    }
};

/// Nests and orients the bodies, joins them in one mesh, and records the decisions on the pieces and what is still
/// wrong. `bodies` has one for each piece, null if that is discarded.
Mesh joinBodies(const std::vector<Piece>& pieces, const std::vector<const Body*>& bodies, const Shells& shells,
                const Soup& soup, const Overrides& overrides, Record& record);

}  // namespace brepair::repairing

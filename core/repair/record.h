#pragma once

#include "core/decisions/outcome.h"
#include "core/repair/finding.h"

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

}  // namespace brepair::repairing

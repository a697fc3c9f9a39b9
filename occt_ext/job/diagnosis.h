#pragma once

#include "core/repair/repair.h"
#include "occt_ext/exchange/model.h"
#include "occt_ext/job/findings.h"

namespace brepair {

/// Whether a fault is one that the audit sees as an open border.
bool isOpening(const Fault& fault);

/// Audits a model. The audit sees only that borders are open, so what mending would find takes the place of those.
/// \throws InputError, Cancelled
Findings diagnose(const Model& model, const RepairOptions& options, const Message_ProgressRange& progress = {});

}  // namespace brepair

#pragma once

#include <variant>

#include "core/decisions/instructions.h"
#include "core/decisions/outcome.h"
#include "core/pipeline/rebuild.h"

namespace brepair {

/// The solid of revolution that an instruction makes of a scan, in place of a conversion; or why there is none. Its
/// regularities take overrides as those of `beautify` do.
/// \throws Cancelled
std::variant<Outcome, UnappliedOverride> turn(const TopoDS_Shape& mesh, const Instruction& instruction,
                                              const RebuildOptions& options, const Overrides& overrides,
                                              const Message_ProgressRange& progress);

}  // namespace brepair

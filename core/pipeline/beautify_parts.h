#pragma once

#include "core/pipeline/pipeline.h"

namespace brepair {

/// Beautifies each part of an assembly once, in its own coordinates. A face that is locked in one instance is locked in
/// all. Of several parts, one that cannot be beautified stays as it is, and a fault says why.
/// \param parts as for `forEachPart`; the whole input is one part when there are none.
/// \throws InputError, Cancelled
Outcome beautifyParts(const TopoDS_Shape& input, const std::vector<TopoDS_Shape>& parts, const PipelineOptions& options,
                      const Overrides& overrides, const TimeLimit& limit, const Message_ProgressRange& progress);

}  // namespace brepair

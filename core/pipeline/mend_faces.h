#pragma once

#include "core/pipeline/pipeline.h"

namespace brepair {

/// The way of a B-rep through the pipeline: each part is healed, for an `AnalyticSolid` beautified, and its solids that
/// overlap are united. Where beautifying fails on a part, that part stays as it was healed, and a decision says why.
/// \param parts as for `forEachPart`; the whole input is one part when there are none.
/// \throws InputError, Cancelled
Outcome mendFaces(const TopoDS_Shape& input, const std::vector<TopoDS_Shape>& parts, const PipelineOptions& options,
                  const Overrides& overrides, Memo& memo, const TimeLimit& limit,
                  const Message_ProgressRange& progress);

}  // namespace brepair

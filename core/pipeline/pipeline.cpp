#include "core/pipeline/pipeline.h"

namespace brepair {

Pipeline::Pipeline(TopoDS_Shape input) : input_(std::move(input)) {}

Outcome Pipeline::run(const PipelineOptions& options, const Overrides& overrides,
                      const Message_ProgressRange& progress) {
    repaired_ = repair(input_, options.repair, overrides, progress);
    Outcome outcome = repaired_;
    listUnmatched(overrides, outcome);
    return outcome;
}

}  // namespace brepair

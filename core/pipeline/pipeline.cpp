#include "core/pipeline/pipeline.h"

#include <Message_ProgressScope.hxx>

#include "core/beautify/align.h"
#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/beautify_parts.h"
#include "core/pipeline/mend_faces.h"

namespace brepair {
namespace {

std::vector<double> lengthsOf(const std::vector<Segment>& segments) {
    std::vector<double> lengths;
    lengths.reserve(segments.size());
    for (const auto& [from, to] : segments) lengths.push_back(distance(from, to));
    return lengths;
}

/// Makes `outcome` that of one more stage.
void append(Outcome stage, Outcome& outcome) {
    const int base = int(outcome.decisions.size());
    outcome.shape = stage.shape;
    outcome.tolerance = std::max(outcome.tolerance, stage.tolerance);
    outcome.resultPieces = std::move(stage.resultPieces);
    for (int& piece : outcome.resultPieces) piece += base;
    for (Decision& earlier : outcome.decisions) earlier.place.resultElements.clear();
    std::ranges::move(stage.decisions, std::back_inserter(outcome.decisions));
    std::ranges::move(stage.faults, std::back_inserter(outcome.faults));
    std::ranges::move(stage.unapplied, std::back_inserter(outcome.unapplied));
}

}  // namespace

Pipeline::Pipeline(TopoDS_Shape input, std::vector<TopoDS_Shape> parts)
    : input_(std::move(input)), parts_(std::move(parts)) {}

void Pipeline::runRepair(const RepairOptions& options, const Overrides& overrides,
                         const Message_ProgressRange& progress) {
    if (options != repairOptions_) {
        repairOverrides_.reset();
        repairer_.reset();
        repairOptions_ = options;
    }
    using enum DecisionKind;
    Overrides own = overrides.only({Border, Seam, TJoint, Hole, Piece, Removal, Contact, Crossing, Orientation});
    if (own == repairOverrides_) return;
    if (keepsRepairer_ && !repairer_) repairer_.emplace(input_, options);
    repaired_ = repairer_ ? repairer_->run(own, progress) : repair(input_, options, own, progress);
    repairOverrides_ = std::move(own);
}

Outcome Pipeline::run(const PipelineOptions& options, const Overrides& overrides,
                      const Message_ProgressRange& progress) {
    Outcome outcome = options.goal == Goal::RegularSolid  ? runOnSolid(options, overrides, progress)
                      : input_.IsNull() || isMesh(input_) ? runOnMesh(options, overrides, progress)
                                                          : runOnFaces(options, overrides, progress);
    if (options.align && options.goal != Goal::Mesh && !outcome.resultPieces.empty()) {
        const bool isAssembly = !parts_.empty() && !parts_.front().IsPartner(input_);
        (isAssembly ? moveInstances : moveOutcome)(alignmentOf(outcome.shape), outcome);
    }
    listUnmatched(overrides, outcome);
    return outcome;
}

Outcome Pipeline::runOnFaces(const PipelineOptions& options, const Overrides& overrides,
                             const Message_ProgressRange& progress) {
    if (options.goal == Goal::Mesh)
        throw InputError("holds faces, which stay faces; name a STEP, IGES or BREP file to write");
    Outcome outcome = mendFaces(input_, parts_, options, overrides, progress);
    repaired_ = {.shape = outcome.reference};
    return outcome;
}

Outcome Pipeline::runOnSolid(const PipelineOptions& options, const Overrides& overrides,
                             const Message_ProgressRange& progress) {
    repairOverrides_.reset();
    repaired_ = {.shape = input_};
    return beautifyParts(input_, parts_, options, overrides, progress);
}

Outcome Pipeline::runOnMesh(const PipelineOptions& options, const Overrides& overrides,
                            const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, options.goal == Goal::Mesh ? 1 : 5);
    runRepair(options.repair, overrides, scope.Next());
    Outcome outcome = repaired_;
    if (options.goal != Goal::Mesh && !outcome.resultPieces.empty())
        append(rebuild(outcome.shape,
                       {options.repair.tolerance, options.goal == Goal::PlanarSolid,
                        options.beautify && options.goal == Goal::AnalyticSolid, options.regularity, options.rejected,
                        lengthsOf(outcome.shifts)},
                       overrides, scope.Next(4), &recognition_),
               outcome);
    return outcome;
}

}  // namespace brepair

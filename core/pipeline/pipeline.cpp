#include "core/pipeline/pipeline.h"

#include <Message_ProgressScope.hxx>

#include <utility>

#include "core/beautify/align.h"
#include "core/geometry/errors.h"
#include "core/heal/parts.h"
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
    outcome.widestGap = stage.widestGap;
    outcome.searched = false;
    for (std::vector<int>* labels : {&outcome.resultRuns, &outcome.resultParts}) {
        const std::vector<int> ofTriangles = std::exchange(*labels, {});
        for (const int region : stage.resultPieces)
            labels->push_back(ofTriangles[stage.decisions[region].place.inputElements.front()]);
    }
    outcome.resultPieces = std::move(stage.resultPieces);
    for (int& piece : outcome.resultPieces) piece += base;
    for (Decision& earlier : outcome.decisions) earlier.place.resultElements.clear();
    std::ranges::move(stage.decisions, std::back_inserter(outcome.decisions));
    std::ranges::move(stage.faults, std::back_inserter(outcome.faults));
    std::ranges::move(stage.unapplied, std::back_inserter(outcome.unapplied));
}

}  // namespace

Pipeline::Pipeline(TopoDS_Shape input, std::vector<TopoDS_Shape> parts, std::vector<MeshPart> runs)
    : input_(std::move(input)), parts_(std::move(parts)), runs_(std::move(runs)) {}

void Pipeline::runRepair(const RepairOptions& options, const Overrides& overrides,
                         const Message_ProgressRange& progress) {
    if (options != repairOptions_) {
        repairOverrides_.reset();
        repairer_.reset();
        repairOptions_ = options;
    }
    using enum DecisionKind;
    Overrides own = overrides.only({Border, Seam, TJoint, Hole, Piece, Removal, Contact, Crossing, Orientation, Union});
    if (own == repairOverrides_) return;
    if (keepsRepairer_ && !repairer_) repairer_.emplace(input_, options, runs_);
    repaired_ = repairer_ ? repairer_->run(own, progress) : Repairer(input_, options, runs_).runOnce(own, progress);
    repairOverrides_ = std::move(own);
}

Outcome Pipeline::run(const PipelineOptions& options, const Overrides& overrides,
                      const Message_ProgressRange& progress) {
    const bool onMesh = options.goal != Goal::RegularSolid && (input_.IsNull() || isMesh(input_));
    Outcome outcome = onMesh ? runOnMesh(options, overrides, progress) : runOnBRep(options, overrides, progress);
    if (options.align && options.goal != Goal::Mesh && !outcome.resultPieces.empty()) {
        const bool isAssembly = !parts_.empty() && !parts_.front().IsPartner(input_);
        (isAssembly ? moveInstances : moveOutcome)(alignmentOf(outcome.shape), outcome);
    }
    listUnmatched(overrides, outcome);
    return outcome;
}

Outcome Pipeline::runOnBRep(const PipelineOptions& options, const Overrides& overrides,
                            const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, 1);
    auto runWithin = [&](std::optional<double> tolerance) {
        PipelineOptions own = options;
        own.repair.tolerance = tolerance;
        return own.goal == Goal::RegularSolid ? runOnSolid(own, overrides, scope.Next())
                                              : runOnFaces(own, overrides, scope.Next());
    };
    const std::optional<double>& bound = options.repair.maxDeviation;
    Outcome outcome = runWithin(bound ? std::min(options.repair.tolerance, bound) : options.repair.tolerance);
    // An estimate that is below the bound stands: to start from the bound would close gaps that are design.
    if (bound && !options.repair.tolerance && outcome.tolerance > *bound) outcome = runWithin(bound);
    outcome.tolerance = std::min(outcome.tolerance, bound.value_or(Box::huge));
    if (options.goal == Goal::RegularSolid) outcome.resultParts = partsOfFaces(input_, parts_, outcome.shape);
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
    if (options.goal == Goal::Mesh || outcome.resultPieces.empty()) return outcome;

    RebuildOptions own{options.repair.tolerance,
                       options.goal == Goal::PlanarSolid,
                       options.beautify && options.goal == Goal::AnalyticSolid,
                       options.regularity,
                       options.rejected,
                       lengthsOf(outcome.shifts),
                       options.repair.maxDeviation,
                       outcome.uncut};
    if (own.maxDeviation) {
        // The faces are measured from the repaired mesh, which has used up part of the bound.
        if (!own.shifts.empty()) own.maxDeviation = std::max(0.0, *own.maxDeviation - std::ranges::max(own.shifts));
        outcome.tolerance = std::min(outcome.tolerance, *own.maxDeviation);
    }
    append(rebuild(outcome.shape, own, overrides, scope.Next(4), &recognition_), outcome);
    return outcome;
}

}  // namespace brepair

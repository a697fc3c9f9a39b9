#include "core/pipeline/pipeline.h"

#include <Message_ProgressScope.hxx>

#include <utility>

#include "core/beautify/align.h"
#include "core/geometry/errors.h"
#include "core/heal/parts.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/anchors.h"
#include "core/pipeline/beautify_parts.h"
#include "core/pipeline/mend_faces.h"
#include "core/pipeline/rebuild_options.h"
#include "core/pipeline/reshape.h"
#include "core/pipeline/turning.h"

namespace brepair {
namespace {

/// Makes `outcome` that of one more stage.
void append(Outcome stage, Outcome& outcome) {
    const int base = int(outcome.decisions.size());
    outcome.shape = stage.shape;
    outcome.tolerance = std::max(outcome.tolerance, stage.tolerance);
    outcome.widestGap = stage.widestGap;
    outcome.searched = false;
    outcome.shortfall = std::move(stage.shortfall);
    outcome.meshKind = std::move(stage.meshKind);
    outcome.scanned = stage.scanned;
    for (std::vector<int>* labels : {&outcome.resultRuns, &outcome.resultParts}) {
        const std::vector<int> ofTriangles = std::exchange(*labels, {});
        for (const int triangle : stage.resultTriangles) labels->push_back(ofTriangles[triangle]);
    }
    outcome.resultPieces = std::move(stage.resultPieces);
    outcome.resultTriangles = std::move(stage.resultTriangles);
    for (int& piece : outcome.resultPieces) piece += base;
    for (Decision& earlier : outcome.decisions) earlier.place.resultElements.clear();
    std::ranges::move(stage.decisions, std::back_inserter(outcome.decisions));
    std::ranges::move(stage.faults, std::back_inserter(outcome.faults));
    std::ranges::move(stage.unapplied, std::back_inserter(outcome.unapplied));
}

/// The faults that an audit has found in single faces, where the input has them.
std::vector<Fault> blamesOf(const Outcome& outcome, std::span<const Fault> faults) {
    std::vector<Fault> blames;
    for (const Fault& fault : faults.subspan(outcome.faults.size()))
        if ((fault.kind == FaultKind::InvalidShape || fault.kind == FaultKind::Deviation) &&
            fault.place.resultElements.size() == 1)
            outcome.motion.Inverted().Transforms(blames.emplace_back(fault).place.point);
    return blames;
}

bool isHealedAndRegular(const Outcome& outcome) {
    return !outcome.reference.IsNull() && std::ranges::any_of(outcome.decisions, [](const Decision& decision) {
        return decision.id.kind == DecisionKind::Regularity && decision.chosen.action == Action::Impose;
    });
}

}  // namespace

gp_Trsf placementOf(const TopoDS_Shape& solid, const PipelineOptions& options, const Overrides& overrides) {
    std::optional<gp_Trsf> motion;
    for (const Instruction& frame : instructionsIn(overrides, Instruction::Stage::Frame))
        if (const auto picked = frameOf(solid, frame.points)) motion = picked;
    return motion ? *motion : options.align ? alignmentOf(solid) : gp_Trsf();
}

Pipeline::Pipeline(TopoDS_Shape input, std::vector<TopoDS_Shape> parts, std::vector<MeshPart> runs,
                   const std::vector<int>& colours)
    : input_(std::move(input)), parts_(std::move(parts)), runs_(std::move(runs)) {
    if (std::ranges::adjacent_find(colours, std::not_equal_to()) != colours.end())
        colours_ = std::make_shared<const LabelledMesh>(LabelledMesh{meshOf(input_), colours});
}

Outcome Pipeline::repairWith(const Overrides& overrides, const Message_ProgressRange& progress) {
    if (keepsRepairer_ && !repairer_) repairer_.emplace(input_, repairOptions_, runs_);
    return repairer_ ? repairer_->run(overrides, progress)
                     : Repairer(input_, repairOptions_, runs_).runOnce(overrides, progress);
}

void Pipeline::runRepair(const RepairOptions& options, const Overrides& overrides,
                         const Message_ProgressRange& progress) {
    if (options != repairOptions_) {
        repairOverrides_.reset();
        repairer_.reset();
        plain_.reset();
        repairOptions_ = options;
    }
    using enum DecisionKind;
    Overrides own = overrides.only({Border, Seam, TJoint, Hole, Piece, Removal, Contact, Crossing, Orientation, Union});
    if (own == repairOverrides_) return;
    if (repairOverrides_ && repairOverrides_->empty()) plain_ = repaired_;
    repaired_ = own.empty() && plain_ ? *plain_ : repairWith(own, progress);
    repairOverrides_ = std::move(own);
}

Outcome Pipeline::run(const PipelineOptions& options, const Overrides& overrides, const Message_ProgressRange& progress,
                      const TimeLimit& limit) {
    limit_ = limit;
    Message_ProgressScope scope(progress, nullptr, 1);
    renamed_.clear();
    Outcome outcome = runStages(options, overrides, scope.Next());
    // The overrides of the repair change the regions, and theirs the regularities.
    constexpr int stages = 3;
    for (int stage = 0; stage < stages; ++stage) {
        Renames found = followAnchors(overrides.renamed(renamed_), outcome, repaired_.shape);
        if (found.empty()) break;
        renamed_.merge(found);
        outcome = runStages(options, overrides.renamed(renamed_), scope.Next(0));
    }
    if (options.goal != Goal::Mesh) memo_.age();
    return finished(std::move(outcome), options, overrides);
}

Outcome Pipeline::runStages(const PipelineOptions& options, const Overrides& overrides,
                            const Message_ProgressRange& progress) {
    const bool onMesh = options.goal != Goal::RegularSolid && (input_.IsNull() || isMesh(input_));
    conversion_.reset();
    return onMesh ? runOnMesh(options, overrides, progress) : runOnBRep(options, overrides, progress);
}

Outcome Pipeline::drive(PipelineOptions options, const Overrides& overrides, const Judge& judge, const TimeLimit& limit,
                        const Message_ProgressRange& progress) {
    constexpr int mostAnswers = 4;
    Message_ProgressScope scope(progress, nullptr, 9);
    Outcome outcome = run(options, overrides, scope.Next(5), limit);
    for (int left = mostAnswers;; --left) {
        const std::vector<Fault> faults = judge(outcome, scope.Next(4));
        if (left == 0 || faults.size() <= outcome.faults.size()) return outcome;
        if (limit.passed()) left = 1;
        if (conversion_ && conversion_->answer(blamesOf(outcome, faults), left == 1, scope.Next(0))) {
            outcome = finished(converted(), options, overrides);
        } else if (isHealedAndRegular(outcome) && std::exchange(options.beautify, false)) {
            outcome = run(options, overrides, scope.Next(0), limit);
            outcome.decisions.push_back(
                {{DecisionKind::Regularity},
                 {Action::Reject},
                 {},
                 "no regularity is imposed: the solid that had them did not survive being written"});
        } else {
            return outcome;
        }
    }
}

Outcome Pipeline::finished(Outcome outcome, const PipelineOptions& options, const Overrides& overrides) const {
    if (options.goal != Goal::Mesh && !outcome.resultPieces.empty()) {
        reshape(instructionsIn(overrides, Instruction::Stage::Solid), outcome);
        for (const Instruction& frame : instructionsIn(overrides, Instruction::Stage::Frame)) {
            if (frameOf(outcome.shape, frame.points))
                outcome.decisions.push_back(frame.done("axes set by picked faces"));
            else
                outcome.unapplied.push_back(frame.refused("its first face must be flat or have an axis"));
        }
        const gp_Trsf motion = options.inPlace ? gp_Trsf() : placementOf(outcome.shape, options, overrides);
        const bool isAssembly = !parts_.empty() && !parts_.front().IsPartner(input_);
        if (motion.Form() != gp_Identity) (isAssembly ? moveInstances : moveOutcome)(motion, outcome);
    }
    if (options.maxGap) outcome.widestGap = options.maxGap;
    outcome.renamed = renamed_;
    listUnmatched(overrides.renamed(renamed_), outcome);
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
    Outcome outcome = mendFaces(input_, parts_, options, overrides, memo_, limit_, progress);
    repaired_ = {.shape = outcome.reference};
    return outcome;
}

Outcome Pipeline::runOnSolid(const PipelineOptions& options, const Overrides& overrides,
                             const Message_ProgressRange& progress) {
    repairOverrides_.reset();
    repaired_ = {.shape = input_};
    return beautifyParts(input_, parts_, options, overrides, limit_, progress);
}

Outcome Pipeline::runOnMesh(const PipelineOptions& options, const Overrides& overrides,
                            const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, options.goal == Goal::Mesh ? 1 : 5);
    runRepair(options.repair, overrides, scope.Next());
    if (options.goal == Goal::Mesh || repaired_.resultPieces.empty()) return repaired_;

    RebuildOptions own = rebuildOptionsFor(repaired_, options, limit_);
    own.colours = colours_;
    unturned_.reset();
    if (const auto turns = instructionsIn(overrides, Instruction::Stage::Turn); !turns.empty() && !own.planarOnly) {
        auto turned = turn(repaired_.shape, turns.back(), own, overrides, scope.Next(0));
        if (Outcome* made = std::get_if<Outcome>(&turned)) return after(std::move(*made));
        unturned_ = std::get<UnappliedOverride>(std::move(turned));
    }
    using enum DecisionKind;
    if (const Overrides local = overrides.only({Border, Seam, TJoint, Hole});
        !local.empty() && local == repairOverrides_) {
        if (!plain_) plain_ = repairWith({}, scope.Next(0));
        if (plain_->uncut.mesh.IsNull() && own.uncut.mesh.IsNull() && !plain_->resultPieces.empty())
            own.plain = plain_->shape;
        own.plainMending = mendingOf(*plain_);
    }
    conversion_.emplace(repaired_.shape, own, overrides, memo_, scope.Next(4));

    return converted();
}

Outcome Pipeline::converted() const {
    Outcome outcome = after(conversion_->outcome());
    if (unturned_) outcome.unapplied.push_back(*unturned_);
    return outcome;
}

Outcome Pipeline::after(Outcome stage) const {
    Outcome outcome = repaired_;
    if (const auto& bound = repairOptions_.maxDeviation; bound && !outcome.shifts.empty())
        outcome.tolerance = std::min(outcome.tolerance, std::max(0.0, *bound - Mending{outcome.shifts}.longestShift()));
    outcome.tolerance = std::min(outcome.tolerance, repairOptions_.maxDeviation.value_or(Box::huge));
    append(std::move(stage), outcome);
    return outcome;
}

}  // namespace brepair

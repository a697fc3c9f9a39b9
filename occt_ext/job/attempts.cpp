#include "occt_ext/job/attempts.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/errors.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"

namespace brepair {
namespace {

/// Whether healed faces were beautified, and then failed the audit of the written file.
bool regularityIsSuspect(const JobResult& result) {
    return !result.outcome.reference.IsNull() && result.findings.faults.size() > result.outcome.faults.size() &&
           std::ranges::any_of(result.outcome.decisions, [](const Decision& decision) {
               return decision.id.kind == DecisionKind::Regularity && decision.chosen.action == Action::Impose;
           });
}

void noteNoRegularity(std::string_view why, Outcome& outcome) {
    outcome.decisions.push_back(
        {{DecisionKind::Regularity}, {Action::Reject}, {}, fmt::format("no regularity is imposed: {}", why)});
}

/// A late result is worth more than none, so the work that any result needs may overrun by this many seconds.
constexpr double grace = 10;

/// Whether a solid with a face for each flat of `mesh` can be written and audited in a few seconds. With more flats it
/// takes longer than finding the true surfaces does.
bool hasFewFlats(const Mesh& mesh) {
    constexpr int mostFlats = 2000;
    constexpr double coplanarAngle = 0.01 * degree;
    const std::vector<int> twins = twinsOf(mesh);
    DisjointSets flats(mesh.triangles.size());
    for (int h = 0; h < int(twins.size()); ++h)
        if (twins[h] > h && angleBetween(mesh.areaVector(h / 3), mesh.areaVector(twins[h] / 3)) < coplanarAngle)
            flats.unite(h / 3, twins[h] / 3);
    int count = 0;
    for (int t = 0; t < mesh.triangleCount(); ++t) count += int(flats.find(t) == t);
    return count <= mostFlats;
}

}  // namespace

bool planSecondTry(const Outcome& outcome, const Findings& findings, PipelineOptions& options) {
    std::set<int> faces;
    for (const Fault& fault : std::span(findings.faults).subspan(outcome.faults.size())) {
        const bool blamed = fault.kind == FaultKind::InvalidShape || fault.kind == FaultKind::Deviation;
        if (!blamed || fault.place.resultElements.size() != 1 ||
            !faces.insert(fault.place.resultElements.front()).second)
            continue;
        const gp_Pnt point = gp_Pnt(fault.place.point).Transformed(TopLoc_Location(outcome.motion).Inverted());
        options.rejected.push_back({point.X(), point.Y(), point.Z()});
    }
    return !faces.empty();
}

Attempts::Attempts(const Job& job, const Model& model, Clock::time_point start)
    : job_(job),
      model_(model),
      start_(start),
      limit_(job.timeLimit > 0 ? job.timeLimit : HUGE_VAL),
      lastCall_(limit_ + grace),
      pipeline_(model.shape, model.structure.parts(), model.parts),
      options_(job.pipeline),
      triesLeft_(isMesh(model.shape) && job.pipeline.goal == Goal::AnalyticSolid ? mostSecondTries : 0) {
    options_.repair.singlePrecision = outputFormat(job.output).singlePrecision;
    pipeline_.keepLess();
}

std::optional<Outcome> Attempts::runWithin(double seconds, const PipelineOptions& options,
                                           const Message_ProgressRange& progress) {
    Deadline deadline(progress, start_, seconds);
    if (deadline.passed()) return {};
    try {
        Outcome outcome = pipeline_.run(options, job_.overrides, deadline.Start());
        goal_ = options.goal;
        reference_ = pipeline_.repaired().shape;
        return outcome;
    } catch (const Cancelled&) {
        if (deadline.cancelled()) throw;
        return {};
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", job_.input.string(), error.what()));
    }
}

Outcome Attempts::required(std::optional<Outcome> outcome) const {
    if (outcome) return std::move(*outcome);
    throw InputError(fmt::format("{}: had no result {:g} s after the time limit of {:g} s; --time-limit raises it",
                                 job_.input.string(), grace, limit_));
}

std::optional<Outcome> Attempts::plainest(const Message_ProgressRange& progress) {
    if (options_.goal == Goal::RegularSolid) {
        shortfall_ = "the solid is as it was";
        goal_ = options_.goal;
        reference_ = model_.shape;
        return Outcome{.shape = model_.shape,
                       .history = new BRepTools_History,
                       .tolerance = options_.repair.tolerance.value_or(audit(model_.shape).widestTolerance)};
    }
    if (!hasPlainer_) return {};
    options_.goal = Goal::PlanarSolid;
    triesLeft_ = 0;
    std::optional<Outcome> outcome = runWithin(lastCall_, options_, progress);
    if (outcome) shortfall_ = isMesh(model_.shape) ? "curved faces stay as facets" : "the faces are only healed";
    return outcome;
}

Outcome Attempts::first(const Message_ProgressRange& progress) {
    if (std::isinf(limit_) || options_.goal == Goal::Mesh || options_.goal == Goal::PlanarSolid)
        return required(runWithin(lastCall_, options_, progress));
    Message_ProgressScope scope(progress, nullptr, 5);
    // The pipeline keeps its repair for the runs that follow, unless it is stopped inside it.
    if (isMesh(model_.shape)) {
        const Outcome repaired = required(runWithin(lastCall_, {Goal::Mesh, options_.repair}, scope.Next()));
        hasPlainer_ = hasFewFlats(meshOf(repaired.shape));
    }

    PipelineOptions asFitted = options_;
    asFitted.beautify = false;
    std::optional<Outcome> fitted;
    if (options_.goal == Goal::AnalyticSolid) {
        fitted = runWithin(hasPlainer_ ? limit_ : lastCall_, asFitted, scope.Next(2));
        if (fitted && !options_.beautify) return std::move(*fitted);
    }
    if (auto whole = runWithin(limit_, options_, scope.Next(2))) return std::move(*whole);
    if (!fitted) return required(plainest(scope.Next()));
    options_ = asFitted;
    shortfall_ = "no regularity is made exact";
    noteNoRegularity("the time limit passed", *fitted);
    return std::move(*fitted);
}

std::optional<Outcome> Attempts::next(const JobResult& result, const Message_ProgressRange& progress) {
    const bool dropsRegularity = regularityIsSuspect(result) && std::exchange(options_.beautify, false);
    if (!dropsRegularity && (triesLeft_-- <= 0 || !planSecondTry(result.outcome, result.findings, options_))) return {};
    Message_ProgressScope scope(progress, nullptr, 1);
    std::optional<Outcome> outcome = runWithin(hasPlainer_ ? limit_ : lastCall_, options_, scope.Next());
    if (!outcome) {
        shortfall_ = "the faces that the audit rejects were not made again";
        return plainest(scope.Next());
    }
    if (dropsRegularity) noteNoRegularity("the solid that had them did not survive being written", *outcome);
    return outcome;
}

}  // namespace brepair

#include "occt_ext/job/job.h"

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>

#include <fmt/format.h>

#include <chrono>
#include <functional>
#include <set>
#include <span>
#include <utility>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/job/report.h"
#include "occt_ext/job/session.h"

namespace brepair {
namespace {

using Clock = std::chrono::steady_clock;

/// Starts a step that takes `share` of the scope, and counts as done when the range is closed.
Message_ProgressRange step(Message_ProgressScope& scope, const char* name, double share) {
    if (scope.UserBreak()) throw Cancelled();
    scope.SetName(name);
    scope.Show();
    return scope.Next(share);
}

/// Refuses, before any work is done, a file that cannot or must not be written.
void checkWritable(const std::filesystem::path& path, const Job& job) {
    if (isSameFile(path, job.input))
        throw OutputError(
            fmt::format("{}: is the input, which is never overwritten; name another file", path.string()));
    if (!job.session.empty() && isSameFile(path, job.session))
        throw OutputError(fmt::format("{}: is the session being replayed; name another file", path.string()));
    const PendingFile trial(path);
}

void checkReportPath(const Job& job) {
    if (job.report.empty()) return;
    checkWritable(job.report, job);
    if (!job.output.empty() && isSameFile(job.report, job.output))
        throw OutputError(fmt::format("{}: cannot be both the output and the report", job.report.string()));
}

void checkPaths(const Job& job) {
    const Format& format = outputFormat(job.output);
    if ((format.holds == Format::Holds::Mesh) != (job.pipeline.goal == Goal::Mesh))
        throw OutputError(fmt::format(
            "{}: {} cannot hold {}", job.output.string(), format.name,
            job.pipeline.goal == Goal::Mesh ? "a mesh" : "a solid with true faces; name a STEP, IGES or BREP file"));
    checkWritable(job.output, job);
    checkReportPath(job);
}

double facetedShareOf(const Outcome& outcome) {
    auto isFaceted = [&](int decision) {
        return decision >= 0 && outcome.decisions[decision].chosen.action == Action::Facets;
    };
    if (std::ranges::none_of(outcome.resultPieces, isFaceted)) return 0;
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    double faceted = 0;
    double all = 0;
    for (int f = 0; f < faces.Extent(); ++f) {
        GProp_GProps area;
        BRepGProp::SurfaceProperties(faces(f + 1), area);
        all += std::abs(area.Mass());
        if (isFaceted(outcome.resultPieces.at(f))) faceted += std::abs(area.Mass());
    }
    return all > 0 ? faceted / all : 0;
}

Model readBack(const PendingFile& file) {
    try {
        return readModel(file.temporary(), {.structure = false});
    } catch (const InputError& error) {
        throw OutputError(fmt::format("{}: not written, since the result cannot be read back ({})",
                                      file.target().string(), error.what()));
    }
}

int countSolids(const TopoDS_Shape& shape) {
    int count = 0;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) ++count;
    return count;
}

bool isOpening(const Fault& fault) {
    return fault.kind == FaultKind::Hole || fault.kind == FaultKind::OpenSheet || fault.kind == FaultKind::Dangling;
}

Findings inspectWritten(const Model& written, const Outcome& outcome, const TopoDS_Shape& repaired) {
    const bool hasFaces = !isMesh(written.shape);
    Findings findings = hasFaces ? inspect(written.shape, repaired, outcome.tolerance) : inspect(written.shape);
    if (const int made = countSolids(outcome.shape); hasFaces && made != findings.audit.bodies)
        findings.faults.push_back({FaultKind::InvalidShape, fmt::format("{} bodies were written but {} were read back",
                                                                        made, findings.audit.bodies)});
    for (const std::string& warning : written.warnings)
        findings.faults.push_back({FaultKind::InvalidShape, "on reading the file back, " + warning});
    // The repair names each open border with its cause; the audit would only list it again.
    if ((!hasFaces || !outcome.reference.IsNull()) && std::ranges::any_of(outcome.faults, isOpening))
        std::erase_if(findings.faults, isOpening);
    findings.faults.insert(findings.faults.begin(), outcome.faults.begin(), outcome.faults.end());
    return findings;
}

std::vector<std::string> warningsOf(const Job& job, const Model& model, const Outcome& outcome) {
    std::vector<std::string> warnings;
    warnings.reserve(model.warnings.size() + outcome.unapplied.size());
    for (const std::string& warning : model.warnings)
        warnings.push_back(fmt::format("{}: {}", job.input.string(), warning));
    if (!job.inputHash.empty() && job.inputHash != contentHashOf(job.input))
        warnings.push_back(fmt::format("{}: is not the file that the session was saved for", job.input.string()));
    for (const UnappliedOverride& unapplied : outcome.unapplied)
        warnings.push_back(
            fmt::format("the override of {} had no effect: {}", toString(unapplied.id), unapplied.reason));
    return warnings;
}

double secondsSince(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

/// The input's products, with their labels on the faces of the result.
Structure structureOf(const JobResult& result) {
    return result.outcome.history.IsNull() ? Structure() : result.model.structure.after(*result.outcome.history);
}

/// Writes the outcome into `output` and fills in what is found on reading it back.
void writeAndInspect(const Job& job, const TopoDS_Shape& repaired, PendingFile& output, JobResult& result,
                     const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, 4);
    Message_ProgressRange writing = step(scope, "writing", 1);
    writeModel(result.outcome.shape, output, {job.input.stem().string(), job.stepSchema, structureOf(result)});
    writing.Close();
    Message_ProgressRange reading = step(scope, "reading back", 2);
    const Model written = readBack(output);
    reading.Close();
    const Message_ProgressRange auditing = step(scope, "auditing", 1);
    result.findings = inspectWritten(written, result.outcome, repaired.Moved(result.outcome.motion));
}

/// Another outcome to write in place of one that the audit rejects; nothing if there is no better.
using SecondTry = std::function<std::optional<Outcome>(const JobResult&)>;

JobResult deliver(const Job& job, Model model, Outcome outcome, const TopoDS_Shape& repaired, Clock::time_point start,
                  const Message_ProgressRange& progress, const SecondTry& secondTry = {}) {
    Message_ProgressScope scope(progress, nullptr, 1);
    JobResult result{job.input, job.output, std::move(model)};
    std::optional<PendingFile> output;
    for (std::optional<Outcome> next = std::move(outcome); next; next = secondTry ? secondTry(result) : std::nullopt) {
        result.outcome = std::move(*next);
        writeAndInspect(job, repaired, output.emplace(job.output), result, scope.Next());
    }
    result.warnings = warningsOf(job, result.model, result.outcome);
    if (job.pipeline.goal == Goal::AnalyticSolid && isMesh(result.model.shape))
        result.facetedShare = facetedShareOf(result.outcome);
    result.seconds = secondsSince(start);

    // Both files are whole on the disk before either takes its place.
    std::optional<PendingFile> report;
    if (!job.report.empty()) {
        report.emplace(job.report).stream() << reportOf(result);
        report->flush();
    }
    if (scope.UserBreak()) throw Cancelled();
    output->commit();
    if (report) report->commit();
    return result;
}

Outcome runPipeline(Pipeline& pipeline, const Job& job, const Message_ProgressRange& progress) {
    PipelineOptions options = job.pipeline;
    options.repair.singlePrecision = outputFormat(job.output).singlePrecision;
    try {
        return pipeline.run(options, job.overrides, progress);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", job.input.string(), error.what()));
    }
}

/// \returns whether the audit of the written file blames any one face.
bool addRejectedFaces(const JobResult& result, PipelineOptions& options) {
    std::set<int> faces;
    const std::vector<Fault>& faults = result.findings.faults;
    for (const Fault& fault : std::span(faults).subspan(result.outcome.faults.size())) {
        const bool blamed = fault.kind == FaultKind::InvalidShape || fault.kind == FaultKind::Deviation;
        if (!blamed || fault.place.resultElements.size() != 1 ||
            !faces.insert(fault.place.resultElements.front()).second)
            continue;
        const gp_Pnt point = gp_Pnt(fault.place.point).Transformed(TopLoc_Location(result.outcome.motion).Inverted());
        options.rejected.push_back({point.X(), point.Y(), point.Z()});
    }
    return !faces.empty();
}

/// Whether healed faces were beautified, and then failed the audit of the written file.
bool regularityIsSuspect(const JobResult& result) {
    return !result.outcome.reference.IsNull() && result.findings.faults.size() > result.outcome.faults.size() &&
           std::ranges::any_of(result.outcome.decisions, [](const Decision& decision) {
               return decision.id.kind == DecisionKind::Regularity && decision.chosen.action == Action::Impose;
           });
}

Outcome withoutRegularity(Outcome outcome) {
    outcome.decisions.push_back({{DecisionKind::Regularity},
                                 {Action::Reject},
                                 {},
                                 "no regularity is imposed: the solid that had them did not survive being written"});
    return outcome;
}

/// The audit sees only that edges are unpaired; the repair can say why, and sees more.
void explainMesh(const Job& job, JobResult& result) {
    try {
        std::vector<Fault> faults = findMeshFaults(result.model.shape, job.pipeline.repair);
        if (!faults.empty()) result.findings.faults = std::move(faults);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", job.input.string(), error.what()));
    }
}

/// Likewise for faces: what healing would mend takes the place of the open borders that the audit sees.
void explainFaces(const Job& job, JobResult& result) {
    Pipeline pipeline(result.model.shape, result.model.structure.parts());
    std::vector<Fault> found;
    try {
        found = pipeline.run({Goal::PlanarSolid, job.pipeline.repair}).found;
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", job.input.string(), error.what()));
    }
    if (found.empty()) return;
    std::erase_if(result.findings.faults, isOpening);
    std::ranges::move(found, std::back_inserter(result.findings.faults));
}

}  // namespace

JobResult runJob(const Job& job, const Message_ProgressRange& progress) {
    const auto start = Clock::now();
    Message_ProgressScope scope(progress, nullptr, 10);
    Message_ProgressRange reading = step(scope, "reading", 1);
    Model model = readModel(job.input, job.read);
    const bool needsSolid = job.pipeline.goal == Goal::RegularSolid;
    if (needsSolid && isMesh(model.shape))
        throw InputError(fmt::format(
            "{}: holds a mesh, and only a solid can be beautified; `brepair convert` does both", job.input.string()));
    checkPaths(job);
    reading.Close();

    Pipeline pipeline(model.shape, model.structure.parts());
    Outcome outcome = runPipeline(pipeline, job, step(scope, "working", 5));
    Job cautious = job;
    int triesLeft = isMesh(model.shape) && job.pipeline.goal == Goal::AnalyticSolid ? mostSecondTries : 0;
    auto secondTry = [&](const JobResult& result) -> std::optional<Outcome> {
        if (regularityIsSuspect(result) && std::exchange(cautious.pipeline.beautify, false))
            return withoutRegularity(runPipeline(pipeline, cautious, scope.Next(1)));
        if (triesLeft-- <= 0 || !addRejectedFaces(result, cautious.pipeline)) return {};
        return runPipeline(pipeline, cautious, scope.Next(1));
    };
    const TopoDS_Shape repaired = pipeline.repaired().shape;
    return deliver(job, std::move(model), std::move(outcome), repaired, start, scope.Next(4), secondTry);
}

JobResult exportOutcome(const Job& job, Model model, Outcome outcome, const TopoDS_Shape& repaired,
                        const Message_ProgressRange& progress) {
    checkPaths(job);
    return deliver(job, std::move(model), std::move(outcome), repaired, Clock::now(), progress);
}

Findings inspectOutcome(const Outcome& outcome, const TopoDS_Shape& repaired) {
    return inspectWritten({outcome.shape}, outcome, repaired);
}

bool planSecondTry(const Outcome& outcome, const Findings& findings, PipelineOptions& options) {
    return addRejectedFaces({.outcome = outcome, .findings = findings}, options);
}

JobResult checkFile(const Job& job) {
    const auto start = Clock::now();
    JobResult result{.input = job.input, .model = readModel(job.input, job.read)};
    checkReportPath(job);
    result.warnings = warningsOf(job, result.model, result.outcome);
    result.findings = inspect(result.model.shape, job.pipeline.repair.tolerance);
    if (isMesh(result.model.shape))
        explainMesh(job, result);
    else if (!result.findings.audit.closed)
        explainFaces(job, result);
    result.seconds = secondsSince(start);
    if (!job.report.empty()) writeText(reportOf(result), job.report);
    return result;
}

}  // namespace brepair

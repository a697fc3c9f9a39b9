#include "occt_ext/job/job.h"

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>

#include <fmt/format.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/exchange/codecs.h"
#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/units.h"
#include "occt_ext/job/diagnosis.h"
#include "occt_ext/job/labels.h"
#include "occt_ext/job/paths.h"
#include "occt_ext/job/report.h"
#include "occt_ext/job/session.h"

namespace brepair {
namespace {

/// Starts a step that takes `share` of the scope, and counts as done when the range is closed.
Message_ProgressRange step(Message_ProgressScope& scope, const char* name, double share) {
    if (scope.UserBreak()) throw Cancelled();
    scope.SetName(name);
    scope.Show();
    return scope.Next(share);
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

/// \param structure whether to read its products, which takes longer.
Model readBack(const PendingFile& file, bool structure) {
    try {
        return readModel(file.temporary(), {.structure = structure, .limits = ReadLimits::widest()});
    } catch (const InputError& error) {
        throw OutputError(fmt::format("{}: not written, since the result cannot be read back ({})",
                                      file.target().string(), error.what()));
    }
}

/// Of the parts of a type that lie in none of the type `outside`.
int countOf(const TopoDS_Shape& shape, TopAbs_ShapeEnum type, TopAbs_ShapeEnum outside = TopAbs_SHAPE) {
    int count = 0;
    for (TopExp_Explorer part(shape, type, outside); part.More(); part.Next()) ++count;
    return count;
}

bool haveSameTriangles(const Mesh& a, const Mesh& b) {
    auto differences = [&](int h) { return int(squaredDistance(a.points[a.from(h)], b.points[b.from(h)]) > 0); };
    return a.triangles.size() == b.triangles.size() && foldOver(3 * a.triangleCount(), differences) == 0;
}

/// \param parts for each element of what was written.
Findings inspectWritten(const Model& written, std::vector<int> parts, const Outcome& outcome,
                        const TopoDS_Shape& repaired, const Message_ProgressRange& progress) {
    const bool hasFaces = !isMesh(written.shape);
    if (!hasFaces && !isMesh(outcome.shape)) {
        // The file shows a solid as triangles, and both must be sound.
        Findings findings = inspectOutcome(outcome, repaired, progress);
        if (findings.faults.empty())
            findings.faults = inspect(written.shape, {.parts = std::move(parts)}, progress).faults;
        return findings;
    }
    Criteria criteria{outcome.widestGap.value_or(outcome.tolerance), std::move(parts),
                      hasFaces ? repaired : TopoDS_Shape(), outcome.tolerance, outcome.buriesReference};
    criteria.searched =
        outcome.searched && !hasFaces && haveSameTriangles(meshOf(written.shape), meshOf(outcome.shape));
    Findings findings = inspect(written.shape, criteria, progress);
    if (const int made = countOf(outcome.shape, TopAbs_SOLID); hasFaces && made != findings.audit.bodies)
        findings.faults.push_back({FaultKind::InvalidShape, fmt::format("{} bodies were written but {} were read back",
                                                                        made, findings.audit.bodies)});
    for (const std::string& warning : written.warnings)
        findings.faults.push_back({FaultKind::InvalidShape, "on reading the file back, " + warning});
    // The repair names each open border with its cause; the audit would only list it again.
    if (std::ranges::any_of(outcome.faults, isOpening)) std::erase_if(findings.faults, isOpening);
    // Likewise each overlap that it has left.
    auto isOverlap = [](const Fault& fault) { return fault.kind == FaultKind::Intersection; };
    if (std::ranges::any_of(outcome.faults, isOverlap)) std::erase_if(findings.faults, isOverlap);
    findings.faults.insert(findings.faults.begin(), outcome.faults.begin(), outcome.faults.end());
    return findings;
}

std::vector<std::string> warningsOf(const Job& job, const JobResult& result) {
    constexpr double noticeableGap = 0.01;  // In mm; other programs may not join faces that are further apart.
    const Model& model = result.model;
    const Outcome& outcome = result.outcome;
    std::vector<std::string> warnings;
    for (const auto* some : {&model.warnings, &outcome.warnings, &result.findings.warnings})
        for (const std::string& warning : *some) warnings.push_back(fmt::format("{}: {}", job.input.string(), warning));
    if (const auto hint = unitHint(model, job.read, "--units names the unit"))
        warnings.push_back(fmt::format("{}: {}", job.input.string(), *hint));
    if (const double gap = result.findings.audit.widestTolerance;
        !job.pipeline.maxGap && !isMesh(model.shape) && gap > noticeableGap)
        warnings.push_back(
            fmt::format("{}: its faces meet only within {:.2g} mm; repair --max-gap MM closes wider gaps",
                        job.input.string(), gap));
    if (!job.inputHash.empty() && job.inputHash != contentHashOf(job.input))
        warnings.push_back(fmt::format("{}: is not the file that the session was saved for", job.input.string()));
    if (const int lost =
            countOf(model.shape, TopAbs_EDGE, TopAbs_FACE) - countOf(outcome.shape, TopAbs_EDGE, TopAbs_FACE);
        lost > 0 && !outcome.shape.IsNull())
        warnings.push_back(
            fmt::format("{}: the curves that bound no face were left out ({})", job.input.string(), lost));
    for (const UnappliedOverride& unapplied : outcome.unapplied)
        warnings.push_back(
            fmt::format("the override of {} had no effect: {}", toString(unapplied.id), unapplied.reason));
    return warnings;
}

size_t strayFacesIn(const Findings& findings) { return findings.deviation ? findings.deviation->defects.size() : 0; }

/// A file that has been written, and what a reader makes of it.
struct WrittenFile {
    std::unique_ptr<PendingFile> file;
    Model model;
};

WrittenFile writeAndReadBack(const Job& job, const TopoDS_Shape& shape, const WriteOptions& options,
                             const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, 3);
    Message_ProgressRange writing = step(scope, "writing", 1);
    auto file = std::make_unique<PendingFile>(job.output);
    writeModel(shape, *file, options);
    writing.Close();
    const Message_ProgressRange reading = step(scope, "reading back", 2);
    Model model = readBack(*file, options.structure.products.size() > 1);
    return {std::move(file), std::move(model)};
}

/// Writes the outcome, and fills in what is found on reading it back.
std::unique_ptr<PendingFile> writeAndInspect(const Job& job, const TopoDS_Shape& repaired, JobResult& result,
                                             const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, 4);
    TopoDS_Shape shape = result.outcome.shape;
    const TopoDS_Shape reference = repaired.Moved(result.outcome.motion);
    WriteOptions options = writeOptionsFor(job, result.model, result.outcome, reference);
    if (const Format& format = outputFormat(job.output);
        format.holds == Format::Holds::Mesh && !format.fields && !shape.IsNull() && !isMesh(shape))
        shape = tessellateParts(result.model, result.outcome, options);
    WrittenFile first = writeAndReadBack(job, shape, options, scope.Next(3));
    const Message_ProgressRange auditing = step(scope, "auditing", 1);
    auto findingsIn = [&](const WrittenFile& own, const Message_ProgressRange& range) {
        return inspectWritten(own.model, partsOfElements(own.model), result.outcome, reference, range);
    };
    result.findings = findingsIn(first, auditing);
    // OCCT's reader mends whatever is smaller than the declared tolerance, which can distort narrow faces or break them
    // off a solid. There is time for a second file only if no limit has passed.
    auto damageIn = [&](const WrittenFile& own, const Findings& findings) {
        return std::pair(
            !isMesh(own.model.shape) && countOf(own.model.shape, TopAbs_SHELL) > countOf(shape, TopAbs_SHELL),
            strayFacesIn(findings));
    };
    if (!result.outcome.shortfall.empty()) return std::move(first.file);
    const auto damage = damageIn(first, result.findings);
    if (!damage.first &&
        (damage.second == 0 || damage.second <= strayFacesIn(inspectOutcome(result.outcome, reference, scope.Next(0)))))
        return std::move(first.file);
    options.tolerance = negligibleGap / 10;
    WrittenFile finer = writeAndReadBack(job, shape, options, scope.Next(0));
    Findings findings = findingsIn(finer, scope.Next(0));
    if (damageIn(finer, findings) >= damage) return std::move(first.file);
    findings.warnings.push_back(fmt::format(
        "the output declares a tolerance of {:g} mm, since OCCT damages it on reading if it declares its widest gap",
        *options.tolerance));
    result.findings = std::move(findings);
    return std::move(finer.file);
}

/// Completes the result, and puts `output` and the report in their places.
void deliver(const Job& job, PendingFile& output, Clock::time_point start, const Message_ProgressScope& scope,
             JobResult& result) {
    std::ranges::move(warningsOf(job, result), std::back_inserter(result.warnings));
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
    output.commit();
    if (report) report->commit();
}

}  // namespace

Outcome drive(Pipeline& pipeline, const Job& job, const Judge& judge, Clock::time_point start,
              const Message_ProgressRange& progress) {
    try {
        return pipeline.drive(job.pipeline, job.overrides, judge, job.limitFrom(start), progress);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", job.input.string(), error.what()));
    }
}

JobResult runJob(const Job& job, const Message_ProgressRange& progress) {
    const auto start = Clock::now();
    Message_ProgressScope scope(progress, nullptr, 10);
    Message_ProgressRange reading = step(scope, "reading", 1);
    Model model = readModel(job.input, job.read);
    reading.Close();
    return runJob(job, std::move(model), scope.Next(9), start);
}

JobResult runJob(const Job& job, Model model, const Message_ProgressRange& progress, Clock::time_point start) {
    if (job.pipeline.goal == Goal::RegularSolid && isMesh(model.shape))
        throw InputError(fmt::format(
            "{}: holds a mesh, and only a solid can be beautified; `brepair convert` does both", job.input.string()));
    checkPaths(job);
    Message_ProgressScope scope(progress, nullptr, 1);
    JobResult result{job.input, job.output, std::move(model)};
    Job own = job;
    if (job.pipeline.goal == Goal::Mesh && !isMesh(result.model.shape)) own.pipeline.goal = Goal::PlanarSolid;
    own.pipeline.repair.singlePrecision = outputFormat(job.output).singlePrecision;
    Pipeline pipeline(result.model.shape, result.model.structure.parts(), result.model.parts,
                      result.model.colouring.numbers);
    pipeline.keepLess();

    tbb::task_group loading;
    loading.run([&] { preloadTranslator(outputFormat(job.output)); });
    std::unique_ptr<PendingFile> output;
    auto judge = [&](const Outcome& outcome, const Message_ProgressRange& range) {
        loading.wait();
        result.outcome = outcome;
        output = writeAndInspect(job, pipeline.repaired().shape, result, range);
        return result.findings.faults;
    };
    drive(pipeline, own, judge, start, step(scope, "working", 1));
    result.timeLimited = !result.outcome.shortfall.empty();
    if (result.timeLimited)
        result.warnings.push_back(fmt::format("{}: the time limit of {:g} s passed, so {}", job.input.string(),
                                              job.timeLimit, result.outcome.shortfall));
    deliver(job, *output, start, scope, result);
    return result;
}

JobResult exportOutcome(const Job& job, Model model, Outcome outcome, const TopoDS_Shape& repaired,
                        const Message_ProgressRange& progress) {
    const auto start = Clock::now();
    checkPaths(job);
    Message_ProgressScope scope(progress, nullptr, 1);
    JobResult result{job.input, job.output, std::move(model), std::move(outcome)};
    const std::unique_ptr<PendingFile> output = writeAndInspect(job, repaired, result, scope.Next());
    deliver(job, *output, start, scope, result);
    return result;
}

Findings inspectOutcome(const Outcome& outcome, const TopoDS_Shape& repaired, const Message_ProgressRange& progress) {
    return inspectWritten({outcome.shape}, outcome.resultParts, outcome, repaired, progress);
}

JobResult checkFile(const Job& job) {
    const auto start = Clock::now();
    JobResult result{.input = job.input, .model = readModel(job.input, job.read)};
    checkReportPath(job);
    try {
        result.findings = diagnose(result.model, job.pipeline.repair);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", job.input.string(), error.what()));
    }
    result.warnings = warningsOf(job, result);
    result.seconds = secondsSince(start);
    if (!job.report.empty()) writeText(reportOf(result), job.report);
    return result;
}

}  // namespace brepair

#include "occt_ext/shape_job/shape_job.h"

#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/geometry/errors.h"
#include "core/heal/parts.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/job/diagnosis.h"
#include "occt_ext/shape_job/shape_model.h"

namespace brepair {
namespace {

/// Refuses what a file's reader or the command line would have refused.
Model modelOf(const TopoDS_Shape& shape, const Job& job) {
    auto require = [&](bool holds, const char* fault) {
        if (!holds) throw InputError(fmt::format("{}: {}", job.input.string(), fault));
    };
    const PipelineOptions& options = job.pipeline;
    const double tolerance = options.repair.tolerance.value_or(1);
    require(!shape.IsNull() && TopExp_Explorer(shape, TopAbs_FACE).More(), "holds no face");
    require(std::isfinite(tolerance) && tolerance > 0, "the tolerance must be a length above 0");
    require(options.repair.maxDeviation.value_or(1) > 0 && std::isfinite(options.repair.maxDeviation.value_or(1)),
            "the greatest deviation must be a length above 0");
    require(options.regularity >= 0 && options.regularity <= 1, "the regularity must be from 0 to 1");
    if (isMesh(shape)) {
        const Mesh mesh = meshOf(shape);
        require(!mesh.triangles.empty(), "holds no triangle");
        require(
            std::ranges::all_of(mesh.points, [](const Vec3& point) { return std::isfinite(point.SquareModulus()); }),
            "has a coordinate that is not a number");
        require(options.goal != Goal::RegularSolid, "is a mesh, and only a solid can be beautified; convert does both");
    }
    Model model{.shape = shape, .format = "shape"};
    for (const TopoDS_Shape& part : partsOf(shape)) model.structure.products.push_back({.shape = part});
    return model;
}

/// The stages know only faces. The curves and points of `input` that they have dropped go back beside the result.
void keepCurves(const TopoDS_Shape& input, Outcome& outcome) {
    TopTools_IndexedMapOfShape kept;
    TopExp::MapShapes(outcome.shape, kept);
    std::vector<TopoDS_Shape> shapes{outcome.shape};
    for (const auto& [type, owner] : {std::pair(TopAbs_WIRE, TopAbs_FACE), std::pair(TopAbs_EDGE, TopAbs_WIRE),
                                      std::pair(TopAbs_VERTEX, TopAbs_EDGE)})
        for (TopExp_Explorer free(input, type, owner); free.More(); free.Next())
            if (const TopoDS_Shape& own = free.Current(); !kept.Contains(own))
                shapes.push_back(outcome.motion.Form() == gp_Identity ? own : own.Moved(outcome.motion));
    if (shapes.size() > 1) outcome.shape = compoundOf(shapes);
}

}  // namespace

JobResult runOnShape(const TopoDS_Shape& shape, const Job& job, const Message_ProgressRange& progress) {
    const auto start = Clock::now();
    JobResult result{job.input, job.output, modelOf(shape, job)};
    const bool fromMesh = isMesh(shape);
    Job own = job;
    own.pipeline.repair.singlePrecision = false;
    if (!fromMesh && job.pipeline.goal == Goal::Mesh) own.pipeline.goal = Goal::PlanarSolid;

    Pipeline pipeline(shape, result.model.structure.parts());
    pipeline.keepLess();
    auto judge = [&](const Outcome& outcome, const Message_ProgressRange& range) {
        const bool unchanged = !fromMesh && outcome.shape.IsSame(shape) && outcome.faults.empty();
        result.findings = unchanged ? inspect(shape, {outcome.tolerance, outcome.resultParts}, range)
                                    : inspectOutcome(outcome, pipeline.repaired().shape.Moved(outcome.motion), range);
        return result.findings.faults;
    };
    result.outcome = drive(pipeline, own, judge, start, progress);

    result.timeLimited = !result.outcome.shortfall.empty();
    if (result.timeLimited) result.warnings.push_back("the time limit passed, so " + result.outcome.shortfall);
    if (!fromMesh) keepCurves(shape, result.outcome);
    for (const auto& some : {result.outcome.warnings, result.findings.warnings})
        std::ranges::copy(some, std::back_inserter(result.warnings));
    for (const UnappliedOverride& unapplied : result.outcome.unapplied)
        result.warnings.push_back("the override of " + toString(unapplied.id) + " had no effect: " + unapplied.reason);
    result.seconds = secondsSince(start);
    return result;
}

JobResult checkShape(const TopoDS_Shape& shape, const Job& job, const Message_ProgressRange& progress) {
    const auto start = Clock::now();
    JobResult result{.input = job.input, .model = modelOf(shape, job)};
    result.findings = diagnose(result.model, job.pipeline.repair, progress);
    result.warnings = result.findings.warnings;
    result.seconds = secondsSince(start);
    return result;
}

}  // namespace brepair

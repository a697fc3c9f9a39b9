#include "occt_ext/shape_job/shape_job.h"

#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/geometry/errors.h"
#include "core/heal/parts.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/shape_job/shape_model.h"

namespace brepair {
namespace {

using Clock = std::chrono::steady_clock;

double secondsSince(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

/// Refuses what a file's reader or the command line would have refused.
Model modelOf(const TopoDS_Shape& shape, const PipelineOptions& options) {
    if (shape.IsNull() || !TopExp_Explorer(shape, TopAbs_FACE).More()) throw InputError("holds no face");
    if (const auto tolerance = options.repair.tolerance; tolerance && !(std::isfinite(*tolerance) && *tolerance > 0))
        throw InputError("the tolerance must be a length above 0");
    if (!(options.regularity >= 0 && options.regularity <= 1)) throw InputError("the regularity must be from 0 to 1");
    const auto isFinite = [](const Vec3& point) { return std::isfinite(point.SquareModulus()); };
    if (isMesh(shape) && !std::ranges::all_of(meshOf(shape).points, isFinite))
        throw InputError("has a coordinate that is not a number");
    return {.shape = shape, .format = "shape"};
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
    JobResult result{job.input, job.output, modelOf(shape, job.pipeline)};
    PipelineOptions options = job.pipeline;
    const bool fromMesh = isMesh(shape);
    if (fromMesh && options.goal == Goal::RegularSolid)
        throw InputError("is a mesh, and only a solid can be beautified; convert does both");
    if (!fromMesh && options.goal == Goal::Mesh) options.goal = Goal::PlanarSolid;

    Message_ProgressScope scope(progress, nullptr, 1);
    Pipeline pipeline(shape, partsOf(shape));
    int triesLeft = fromMesh && options.goal == Goal::AnalyticSolid ? mostSecondTries : 0;
    do {
        if (scope.UserBreak()) throw Cancelled();
        result.outcome = pipeline.run(options, job.overrides, scope.Next());
        const Outcome& outcome = result.outcome;
        const bool unchanged = !fromMesh && outcome.shape.IsSame(shape) && outcome.faults.empty();
        result.findings = unchanged ? inspect(shape, outcome.tolerance)
                                    : inspectOutcome(outcome, pipeline.repaired().shape.Moved(outcome.motion));
    } while (triesLeft-- > 0 && planSecondTry(result.outcome, result.findings, options));

    if (!fromMesh) keepCurves(shape, result.outcome);
    for (const UnappliedOverride& unapplied : result.outcome.unapplied)
        result.warnings.push_back("the override of " + toString(unapplied.id) + " had no effect: " + unapplied.reason);
    result.seconds = secondsSince(start);
    return result;
}

JobResult checkShape(const TopoDS_Shape& shape, const Job& job, const Message_ProgressRange& progress) {
    const auto start = Clock::now();
    JobResult result{.input = job.input, .model = modelOf(shape, job.pipeline)};
    result.findings = inspect(shape, job.pipeline.repair.tolerance);
    if (isMesh(shape) && !result.findings.audit.closed) result.findings = inspect(welded(shape));
    std::vector<Fault>& faults = result.findings.faults;
    // The audit sees only that borders are open; mending them tells why.
    if (isMesh(shape)) {
        if (auto found = findMeshFaults(shape, job.pipeline.repair, progress); !found.empty())
            faults = std::move(found);
    } else if (!result.findings.audit.closed) {
        const Outcome healed =
            Pipeline(shape, partsOf(shape)).run({Goal::PlanarSolid, job.pipeline.repair}, {}, progress);
        std::erase_if(faults, [&](const Fault& fault) {
            return !healed.found.empty() && (fault.kind == FaultKind::Hole || fault.kind == FaultKind::OpenSheet);
        });
        faults.insert(faults.end(), healed.found.begin(), healed.found.end());
    }
    result.seconds = secondsSince(start);
    return result;
}

}  // namespace brepair

#include "brepair/stages.h"

#include <TopExp.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <cmath>

#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "core/mesh/mesh_shape.h"
#include "occt_ext/job/session.h"
#include "occt_ext/shape_job/shape_job.h"
#include "occt_ext/shape_job/shape_model.h"

// Here a bare name is a public type, and one with `brepair::` its counterpart inside.
namespace brepair::v0 {
namespace {

DecisionId idOf(const std::string& text) {
    const auto id = parseDecisionId(text);
    if (!id) throw Error(fmt::format("'{}' is not the id of a decision, such as hole-03f1c29a77b0e5d4", text));
    return *id;
}

brepair::Choice inward(const Choice& choice) {
    const auto action = parseAction(choice.action);
    if (!action) throw Error(fmt::format("'{}' is not an action, such as fill or separate", choice.action));
    if (!std::isfinite(choice.value.value_or(0))) throw Error("the value of an override must be a finite number");
    brepair::Choice own{*action, {}, choice.value};
    if (!choice.other.empty() || action == Action::MergeWith) own.other = idOf(choice.other);
    return own;
}

Job jobOf(Goal goal, const Options& options, const Overrides& overrides) {
    Job job{.input = "the shape"};
    job.pipeline = {.goal = goal,
                    .repair = {options.tolerance, options.fillHoles, options.areaWeight, options.aspectWeight, false,
                               options.unite, options.maxDeviation},
                    .beautify = options.beautify,
                    .regularity = options.regularity,
                    .lockedFaces = options.lockedFaces,
                    .align = options.align};
    for (const auto& [id, choice] : overrides) job.overrides.set(idOf(id), inward(choice));
    if (!options.places.empty()) setPlaces(options.places, job.overrides);
    return job;
}

Choice outward(const brepair::Choice& choice) {
    return {std::string(nameOf(choice.action)), choice.other ? toString(*choice.other) : "", choice.value};
}

Decision outward(const brepair::Decision& decision, const TopTools_IndexedMapOfShape& faces) {
    Decision own{.id = toString(decision.id),
                 .kind = std::string(nameOf(decision.id.kind)),
                 .chosen = outward(decision.chosen),
                 .reason = decision.reason,
                 .confidence = decision.confidence,
                 .overridden = decision.overridden,
                 .size = decision.size,
                 .point = decision.place.point};
    for (const brepair::Choice& choice : decision.alternatives) own.alternatives.push_back(outward(choice));
    for (const int face : decision.place.resultElements)
        if (face >= 0 && face < faces.Extent()) own.faces.push_back(TopoDS::Face(faces(face + 1)));
    return own;
}

std::vector<Fault> outward(const std::vector<brepair::Fault>& faults) {
    std::vector<Fault> own;
    own.reserve(faults.size());
    for (const brepair::Fault& fault : faults)
        own.push_back({std::string(nameOf(fault.kind)), fault.description, fault.size, fault.place.point});
    return own;
}

Result outward(const JobResult& done) {
    const Outcome& outcome = done.outcome;
    Result result{.shape = outcome.shape,
                  .history = outcome.history,
                  .faults = outward(done.findings.faults),
                  .warnings = done.warnings,
                  .tolerance = outcome.tolerance,
                  .motion = outcome.motion};
    TopTools_IndexedMapOfShape faces;
    if (!isMesh(outcome.shape)) TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    for (const brepair::Decision& decision : outcome.decisions) result.decisions.push_back(outward(decision, faces));
    return result;
}

/// Lets only the public exceptions out.
template <class Work>
auto guarded(const Work& work) {
    try {
        return work();
    } catch (const brepair::Cancelled&) {
        throw Cancelled();
    } catch (const InputError& error) {
        throw Error(error.what());
    } catch (const Standard_Failure& failure) {
        throw Error("OCCT failed: " + describe(failure));
    }
}

}  // namespace

inline namespace r2 {

Result convert(const TopoDS_Shape& shape, const Options& options, const Overrides& overrides,
               const Message_ProgressRange& progress) {
    return guarded([&] {
        return outward(runOnShape(withFacetsAsMesh(shape), jobOf(Goal::AnalyticSolid, options, overrides), progress));
    });
}

Result repair(const TopoDS_Shape& shape, const Options& options, const Overrides& overrides,
              const Message_ProgressRange& progress) {
    return guarded(
        [&] { return outward(runOnShape(withFacetsAsMesh(shape), jobOf(Goal::Mesh, options, overrides), progress)); });
}

Result beautify(const TopoDS_Shape& solid, const Options& options, const Overrides& overrides,
                const Message_ProgressRange& progress) {
    return guarded([&] {
        return outward(runOnShape(withFacetsAsMesh(solid), jobOf(Goal::RegularSolid, options, overrides), progress));
    });
}

std::vector<Fault> check(const TopoDS_Shape& shape, const Options& options, const Message_ProgressRange& progress) {
    return guarded([&] {
        return outward(checkShape(withFacetsAsMesh(shape), jobOf(Goal::Mesh, options, {}), progress).findings.faults);
    });
}

Session readSession(const std::string& path) {
    return guarded([&] {
        Job job;
        replaySession(path, job);
        const PipelineOptions& own = job.pipeline;
        Session session{{own.repair.tolerance, own.repair.fillHoles, own.repair.areaWeight, own.repair.aspectWeight,
                         own.beautify, own.regularity, own.align, own.lockedFaces, own.repair.maxDeviation,
                         own.repair.unite, placesAsText(job.overrides)}};
        for (const auto& [id, choice] : job.overrides) session.overrides[toString(id)] = outward(choice);
        return session;
    });
}

}  // namespace r2
}  // namespace brepair::v0

#include "core/pipeline/subject.h"

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

/// Writing and auditing facets takes about this long for each, in seconds. Where that would be more than a moment, the
/// search for surfaces may overrun a time limit by as much, up to `longestOverrun`, as it then ends the work sooner.
double overrunFor(const Mesh& mesh) {
    constexpr double perFacet = 1e-3;
    constexpr double moment = 2;
    constexpr double longestOverrun = 10;
    return std::clamp(perFacet * mesh.triangleCount() - moment, 0.0, longestOverrun);
}

}  // namespace

Subject subjectOf(const TopoDS_Shape& shape, const Mending& mending, const RebuildOptions& options, bool whole,
                  const Subject& base, Memo& memo, const Message_ProgressRange& progress) {
    Mesh mesh = meshOf(shape);
    if (mesh.triangles.empty()) throw InputError("holds no triangle to build a solid from");
    const SegmentOptions wanted{options.tolerance,
                                options.planarOnly,
                                mending,
                                options.maxDeviation,
                                whole,
                                options.limit.extendedBy(overrunFor(mesh)),
                                options.detail};
    const uint64_t key = digestOf(mesh.points, mesh.triangles, options.uncut.sources, wanted.tolerance,
                                  wanted.planarOnly, mending.shifts, mending.fills, wanted.maxDeviation, whole,
                                  wanted.limit.start.time_since_epoch().count(), wanted.limit.seconds, wanted.detail);
    // A bound that the user has set is for the faces to use, and repeats get little of it.
    const double limit =
        whole ? 0 : std::min(options.maxDeviation.value_or(Box::huge), options.tolerance.value_or(Box::huge)) / 10;
    const auto bodies = memo.get(key, [&] { return DistinctBodies(std::move(mesh), options.uncut, limit); });
    if (base.known) {
        const auto carried = memo.get(digestOf(key, base.key), [&] { return carryOver(*base.known, bodies->mesh); });
        if (const std::optional<Recognition>& known = *carried)
            return {bodies, {carried, &*known}, digestOf(key, base.key), true};
    }
    return {
        bodies,
        memo.get(key,
                 [&] { return recognize(bodies->sources.empty() ? bodies->mesh : bodies->uncut, wanted, progress); }),
        key};
}

}  // namespace brepair

#include "core/recognize/segment.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>

#include "core/geometry/parallel.h"
#include "core/recognize/exact_mesh.h"
#include "core/recognize/freeform.h"
#include "core/recognize/margins.h"
#include "core/recognize/rounded_edges.h"
#include "core/recognize/search.h"
#include "core/recognize/settle.h"
#include "core/recognize/spline_zones.h"

namespace brepair {

Segmentation segment(const Survey& survey, const ErrorModel& errors, const SegmentOptions& options,
                     const Message_ProgressRange& progress) {
    Segmentation whole{{},
                       std::vector<int>(survey.areas.size(), Segmentation::none),
                       errors.noise,
                       errors.stray,
                       errors.slight,
                       errors.deviation,
                       options.limit};
    Message_ProgressScope scope(progress, nullptr, 2);
    Cost cost(survey, errors);
    if (options.planarOnly) {
        coverWithPlanes(survey, whole.noise, whole);
    } else if (errors.kind == MeshKind::Exact) {
        segmentExactMesh(survey, errors, options, whole, scope.Next(2));
    } else if (errors.isScan()) {
        whole.widestGap = errors.gap;
        searchFaces(cost, whole, scope.Next(2));
        whole.add({{}, indicesWhere(survey.mesh.triangleCount(), [&](int t) { return whole.isFree(t); }), 0, true});
        regroup(survey, whole);
    } else {
        searchFaces(cost, whole, scope.Next());
        coverWithPlanes(survey, whole.noise, whole);
        const double limit = std::min(options.tolerance.value_or(Box::huge), whole.deviation);
        const double depth = errors.kind == MeshKind::Noisy ? sharpenEdges(survey, limit, whole) : 0;
        coverZones(survey, findSplineZones(cost, whole), errors.step > 0 ? cost.chord() : 0, limit, whole,
                   scope.Next());
        absorbSlivers(survey, whole);
        // A vertex that lies under its surface is further still from the edge in which two surfaces meet.
        whole.tolerance = std::max(whole.tolerance, std::min(2 * depth, limit));
    }
    weighMargins(cost, whole);
    return whole;
}

}  // namespace brepair

#include "core/recognize/segment.h"

#include <Message_ProgressScope.hxx>

#include "core/geometry/errors.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/contest.h"
#include "core/recognize/noise.h"
#include "core/recognize/settle.h"

namespace brepair {

Segmentation segment(const Survey& survey, const SegmentOptions& options, const Message_ProgressRange& progress) {
    Segmentation segmentation{{}, std::vector<int>(survey.areas.size(), Segmentation::none)};
    const double noise = survey.precision;
    const double loosest = options.tolerance.value_or(1.5e-4 * survey.size);
    segmentation.noise = noise;
    segmentation.tolerance = std::max(loosest, noise);
    Message_ProgressScope scope(progress, "Recognising surfaces", 1);
    Fineness fineness;
    for (double tolerance = noise; !options.planarOnly; tolerance = std::min(8 * tolerance, loosest)) {
        if (!scope.More()) throw Cancelled();
        extendOverStrays(survey, tolerance, fineness, segmentation);
        if (holdContest(survey, tolerance, tolerance == noise, segmentation, fineness))
            holdContest(survey, tolerance, tolerance == noise, segmentation, fineness);
        extendOverStrays(survey, tolerance, fineness, segmentation);
        if (tolerance >= loosest) break;
    }
    coverWithPlanes(survey, noise, segmentation);
    competeForBorders(survey, segmentation);
    mergeAlike(survey, segmentation);
    for (Region& region : segmentation.regions)
        region.surface = refineRobustly(region.surface, survey.pointsOf(region.triangles), noise);
    return segmentation;
}

}  // namespace brepair

#include "core/recognize/segment.h"

#include <Message_ProgressScope.hxx>

#include "core/geometry/errors.h"
#include "core/recognize/blends.h"
#include "core/recognize/contest.h"
#include "core/recognize/freeform.h"
#include "core/recognize/merge.h"
#include "core/recognize/settle.h"
#include "core/recognize/strays.h"

namespace brepair {

Segmentation segment(const Survey& survey, const SegmentOptions& options, const Message_ProgressRange& progress) {
    Segmentation segmentation{{}, std::vector<int>(survey.areas.size(), Segmentation::none)};
    // Hardly a vertex in a thousand is further off than this many standard deviations.
    const double noise = std::min(std::max(survey.precision, options.planarOnly ? 0 : 3.2 * survey.scatter),
                                  options.tolerance.value_or(Box::huge));
    // The spline edges of exports stray by up to about this share of the part's size.
    const double loosest = options.tolerance.value_or(std::max(1.5e-4 * survey.size, 1.5 * noise));
    segmentation.noise = noise;
    segmentation.tolerance = std::max(loosest, noise);
    Message_ProgressScope scope(progress, "Recognising surfaces", 1);
    Fineness fineness;
    for (double tolerance = noise; !options.planarOnly; tolerance = std::min(8 * tolerance, loosest)) {
        if (!scope.More()) throw Cancelled();
        const bool strict = tolerance == noise;
        if (holdContest(survey, tolerance, strict, segmentation, fineness) && strict)
            holdContest(survey, tolerance, strict, segmentation, fineness);
        mergeAlike(survey, segmentation);
        refitSimplest(survey, segmentation);
        extendOverStrays(survey, fineness, segmentation);
        if (2 * tolerance >= loosest) break;
    }
    coverWithPlanes(survey, noise, segmentation);
    // Under noise each of these steps gives the others more to go on.
    for (int round = 0; round < (survey.scatter > 0 && !options.planarOnly ? 3 : 1); ++round) {
        competeForBorders(survey, segmentation);
        if (survey.scatter > 0 && round > 0) absorbSpecks(survey, segmentation);
        mergeAlike(survey, segmentation);
        refitSimplest(survey, segmentation);
    }
    if (!options.planarOnly) settleSmallFaces(survey, fineness, segmentation);
    if (!options.planarOnly)
        coverZones(survey, findZones(survey, fineness, segmentation), fineness, segmentation, scope.Next());
    return segmentation;
}

}  // namespace brepair

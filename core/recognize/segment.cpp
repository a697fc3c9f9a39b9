#include "core/recognize/segment.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/recognize/blends.h"
#include "core/recognize/contest.h"
#include "core/recognize/freeform.h"
#include "core/recognize/merge.h"
#include "core/recognize/prisms.h"
#include "core/recognize/rounded_edges.h"
#include "core/recognize/settle.h"
#include "core/recognize/strays.h"

namespace brepair {
namespace {

/// First what fits as exactly as the mesh's noise allows, then at wider tolerances what strays have spoilt.
Fineness findSimpleSurfaces(const Survey& survey, Segmentation& segmentation, const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, "Recognising surfaces", 1, true);
    Fineness fineness;
    for (double tolerance = segmentation.noise;; tolerance = std::min(8 * tolerance, segmentation.tolerance)) {
        if (!scope.More()) throw Cancelled();
        const bool strict = tolerance == segmentation.noise;
        // What the first contest leaves is hemmed in by known faces, and so gives cleaner seeds.
        if (holdContest(survey, tolerance, strict, segmentation, fineness) && strict)
            holdContest(survey, tolerance, strict, segmentation, fineness);
        mergeAlike(survey, segmentation);
        refitSimplest(survey, segmentation);
        extendOverStrays(survey, fineness, segmentation);
        if (2 * tolerance >= segmentation.tolerance) return fineness;
        scope.Next();
    }
}

void settleBorders(const Survey& survey, Segmentation& segmentation) {
    // Under noise each of these steps gives the others more to go on.
    for (int round = 0; round < (survey.scatter > 0 ? 3 : 1); ++round) {
        competeForBorders(survey, segmentation);
        if (round > 0) absorbSpecks(survey, segmentation);
        mergeAlike(survey, segmentation);
        refitSimplest(survey, segmentation);
    }
}

}  // namespace

Segmentation segment(const Survey& survey, const ErrorModel& errors, const SegmentOptions& options,
                     const Message_ProgressRange& progress) {
    Segmentation segmentation{{},
                              std::vector<int>(survey.areas.size(), Segmentation::none),
                              errors.noise,
                              errors.stray,
                              errors.slight,
                              errors.deviation};
    const double limit = std::min(options.tolerance.value_or(Box::huge), errors.deviation);
    if (options.planarOnly) {
        coverWithPlanes(survey, segmentation.noise, segmentation);
        return segmentation;
    }

    Message_ProgressScope scope(progress, nullptr, 2);
    const Fineness fineness = findSimpleSurfaces(survey, segmentation, scope.Next());
    coverWithPlanes(survey,
                    options.shifts.empty() ? segmentation.noise : std::max(segmentation.noise, segmentation.slight / 2),
                    segmentation);
    settleBorders(survey, segmentation);
    settleSmallFaces(survey, fineness, segmentation);
    const double depth =
        survey.scatter > 0 ? sharpenEdges(survey, limit, segmentation) : roundOffPrisms(survey, limit, segmentation);
    coverZones(survey, findZones(survey, fineness, segmentation), fineness, limit, segmentation, scope.Next());
    absorbSlivers(survey, segmentation);
    // A vertex that lies under its surface is further still from the edge in which two surfaces meet.
    segmentation.tolerance = std::max(segmentation.tolerance, std::min(2 * depth, limit));
    if (survey.scatter == 0) absorbPrismSlivers(survey, depth, segmentation);
    return segmentation;
}

}  // namespace brepair

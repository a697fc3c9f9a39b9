#include "core/recognize/misfits.h"

#include <algorithm>
#include <tuple>

#include "core/geometry/meeting.h"
#include "core/geometry/surface_fit.h"

namespace brepair {

namespace {

bool isExact(const Survey& survey, const Segmentation& segmentation, const Region& region) {
    return rmsDistance(region.surface, survey.pointsOf(region.triangles)) <= segmentation.noise;
}

/// The widest gap that leaves a region above suspicion. Exporters leave gaps between true faces too, so it is wide
/// unless the region misses its own vertices.
double widestGapOf(const Segmentation& segmentation, bool exact) {
    return std::max(segmentation.tolerance / (exact ? 3 : 12), segmentation.noise);
}

/// Whether two surfaces fail to meet along a mesh edge.
bool partAlong(const Survey& survey, int halfEdge, const Surface& a, const Surface& b, double widest) {
    // Nearly tangent surfaces that cross further away than this many times their gap do not meet at this border.
    constexpr double leverage = 6;
    const std::array surfaces{&a, &b};
    const Vec3 middle = (survey.start(halfEdge) + survey.end(halfEdge)) / 2;
    return gapAt(surfaces, middle) > widest &&
           gapAt(surfaces, meetingPoint(surfaces, middle, 0.3 * survey.length(halfEdge), leverage)) > widest;
}

}  // namespace

std::vector<bool> findMisfits(const Survey& survey, const Segmentation& segmentation, const std::vector<bool>& proven) {
    const auto& regions = segmentation.regions;
    using Trust = std::tuple<bool, bool, size_t>;
    std::vector<Trust> trusts;
    trusts.reserve(regions.size());
    for (size_t r = 0; r < regions.size(); ++r)
        trusts.emplace_back(proven[r], proven[r] || isExact(survey, segmentation, regions[r]),
                            regions[r].triangles.size());
    std::vector<bool> misfit(regions.size());
    for (int h = 0; h < int(survey.twins.size()); ++h) {
        if (survey.twins[h] < h) continue;
        const int a = segmentation.regionOf[h / 3];
        const int b = segmentation.regionOf[survey.beyond(h)];
        const int weaker = trusts[a] < trusts[b] ? a : b;
        if (a == b || proven[weaker] || misfit[weaker] || regions[a].cutAsPrism || regions[b].cutAsPrism) continue;
        misfit[weaker] = partAlong(survey, h, regions[a].surface, regions[b].surface,
                                   widestGapOf(segmentation, std::get<1>(trusts[weaker])));
    }
    return misfit;
}

bool meetsNeighbours(const Survey& survey, const Segmentation& segmentation, const Region& region) {
    for (const int t : region.triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const int other = survey.beyond(h);
            if (other < 0 || segmentation.isFree(other)) continue;
            const Region& beyond = segmentation.regions[segmentation.regionOf[other]];
            if (!beyond.cutAsPrism &&
                partAlong(survey, h, region.surface, beyond.surface, widestGapOf(segmentation, true)))
                return false;
        }
    }
    return true;
}

}  // namespace brepair

#include "core/recognize/misfits.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "core/geometry/meeting.h"
#include "core/geometry/surface_fit.h"

namespace brepair {

namespace {

/// Whether two surfaces fail to meet along a mesh edge.
bool partAlong(const Survey& survey, const Segmentation& segmentation, int halfEdge, const Surface& a,
               const Surface& b) {
    // Exporters leave narrower gaps between true faces.
    const double widest = std::max(segmentation.tolerance / 3, segmentation.noise);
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
    auto trustOf = [&](int r) {
        const bool exact = rmsDistance(regions[r].surface, survey.pointsOf(regions[r].triangles)) <= segmentation.noise;
        return std::tuple(bool(proven[r]), exact, regions[r].triangles.size());
    };
    std::set<std::pair<int, int>> parting;
    for (int h = 0; h < int(survey.twins.size()); ++h) {
        if (survey.twins[h] < h) continue;
        const int a = segmentation.regionOf[h / 3];
        const int b = segmentation.regionOf[survey.beyond(h)];
        if (a == b || (proven[a] && proven[b]) || regions[a].cutAsPrism || regions[b].cutAsPrism) continue;
        if (partAlong(survey, segmentation, h, regions[a].surface, regions[b].surface))
            parting.insert(std::minmax(a, b));
    }
    std::vector<bool> misfit(regions.size());
    for (const auto& [a, b] : parting) misfit[trustOf(a) < trustOf(b) ? a : b] = true;
    return misfit;
}

bool meetsNeighbours(const Survey& survey, const Segmentation& segmentation, const Region& region) {
    for (const int t : region.triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const int other = survey.beyond(h);
            if (other < 0 || segmentation.isFree(other)) continue;
            const Region& beyond = segmentation.regions[segmentation.regionOf[other]];
            if (!beyond.cutAsPrism && partAlong(survey, segmentation, h, region.surface, beyond.surface)) return false;
        }
    }
    return true;
}

}  // namespace brepair

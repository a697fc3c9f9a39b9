#include "core/recognize/settle.h"

#include <algorithm>
#include <utility>

namespace brepair {
namespace {

/// What it costs to have a triangle in a region.
double costOf(const Survey& survey, const Segmentation& segmentation, int region, int triangle) {
    const Surface& surface = segmentation.regions[region].surface;
    const Seat seat = seatOf(survey, surface, triangle);
    // Vertices decide; the chord height settles a tie, which arises where all three lie on a shared border.
    return seat.miss + 0.05 * seat.sag;
}

/// Gives each speck to the larger host, among those whose surface it lies on, with which it shares most border.
template <class IsSpeck, class IsHost>
void absorb(const Survey& survey, Segmentation& segmentation, const IsSpeck& isSpeck, const IsHost& isHost) {
    auto& regions = segmentation.regions;
    std::vector<int> specks;
    for (int r = 0; r < int(regions.size()); ++r)
        if (isSpeck(regions[r])) specks.push_back(r);
    std::ranges::stable_sort(specks, {}, [&](int r) { return regions[r].triangles.size(); });
    for (const int r : specks) {
        const std::vector<Vec3> points = survey.pointsOf(regions[r].triangles);
        std::map<int, double> shared;
        for (const int t : regions[r].triangles)
            for (int h = 3 * t; h < 3 * t + 3; ++h)
                if (survey.beyond(h) >= 0) shared[segmentation.regionOf[survey.beyond(h)]] += survey.length(h);
        std::erase_if(shared, [&](const auto& entry) {
            const Region& host = regions[entry.first];
            return !isHost(host) || host.triangles.size() <= regions[r].triangles.size() ||
                   !(maxDistance(host.surface, points) <= segmentation.tolerance);
        });
        if (shared.empty()) continue;
        const int host = std::ranges::max_element(shared, {}, [](const auto& entry) { return entry.second; })->first;
        for (const int t : std::exchange(regions[r].triangles, {})) {
            segmentation.regionOf[t] = host;
            regions[host].triangles.push_back(t);
        }
    }
    regroup(survey, segmentation);
}

}  // namespace

void coverWithPlanes(const Survey& survey, double tolerance, Segmentation& segmentation) {
    Grower grower(survey, segmentation);
    for (const int t : survey.bySize)
        if (segmentation.isFree(t)) segmentation.add(grower.growFlat(t, tolerance));
}

void competeForBorders(const Survey& survey, Segmentation& segmentation) {
    std::vector<int> queue(survey.bySize);
    for (size_t head = 0; head < queue.size(); ++head) {
        const int t = queue[head];
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const int other = survey.beyond(h);
            if (other < 0 || segmentation.regionOf[other] == segmentation.regionOf[t]) continue;
            const Region& own = segmentation.regions[segmentation.regionOf[t]];
            const Region& rival = segmentation.regions[segmentation.regionOf[other]];
            const double miss = missOf(survey, own.surface, t);
            if (!liesOn(survey, rival.surface, t, std::max(miss, rival.tolerance))) continue;
            if (costOf(survey, segmentation, segmentation.regionOf[other], t) >=
                costOf(survey, segmentation, segmentation.regionOf[t], t) * (1 - 1e-9))
                continue;
            segmentation.regionOf[t] = segmentation.regionOf[other];
            for (int g = 3 * t; g < 3 * t + 3; ++g)
                if (survey.beyond(g) >= 0) queue.push_back(survey.beyond(g));
        }
    }
    regroup(survey, segmentation);
}

void absorbSlivers(const Survey& survey, Segmentation& segmentation) {
    auto isSliver = [&](const Region& region) {
        return region.triangles.size() <= 2 && std::ranges::all_of(region.triangles, [&](int t) {
                   return survey.widths[t] <= 3 * segmentation.tolerance;
               });
    };
    absorb(survey, segmentation, isSliver, [](const Region& host) { return host.surface.kind == SurfaceKind::Spline; });
    // Where a blend tapers to a point, the last triangles are too thin to tell which surface they came from.
    auto isHair = [&](const Region& region) {
        return region.triangles.size() == 1 && survey.widths[region.triangles[0]] <= 2 * segmentation.tolerance;
    };
    for (int round = 0; round < 3 && std::ranges::any_of(segmentation.regions, isHair); ++round)
        absorb(survey, segmentation, isHair,
               [](const Region& host) { return host.surface.kind != SurfaceKind::Plane; });
}

void absorbPrismSlivers(const Survey& survey, double depth, Segmentation& segmentation) {
    auto isSliver = [&](const Region& region) {
        return region.surface.kind == SurfaceKind::Plane && region.triangles.size() <= 2 &&
               std::ranges::all_of(region.triangles, [&](int t) { return survey.widths[t] <= depth; });
    };
    absorb(survey, segmentation, isSliver, [](const Region& host) { return host.cutAsPrism; });
}

}  // namespace brepair

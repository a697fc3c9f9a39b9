#include "core/recognize/settle.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/surface_fit.h"

namespace brepair {
namespace {

/// Vertices decide; the chord height settles a tie, which arises where all three lie on a shared border.
double costOf(const Seat& seat) { return seat.miss + 0.05 * seat.sag; }

std::vector<bool> verticesOnSharpEdges(const Survey& survey) {
    std::vector<bool> sharp(survey.mesh.points.size());
    for (int h = 0; h < int(survey.twins.size()); ++h)
        if (!survey.isSmooth(h)) sharp[survey.mesh.from(h)] = true;
    return sharp;
}

}  // namespace

void extendOverStrays(const Survey& survey, double tolerance, const Fineness& fineness, Segmentation& segmentation) {
    const std::vector<bool> sharp = verticesOnSharpEdges(survey);
    auto belongs = [&](const Region& region, int t) {
        if (!(missOf(survey, region.surface, t) <= tolerance)) return false;
        const Seat seat = seatOf(survey, region.surface, t);
        if (seat.miss > region.tolerance) {
            // A stray is on an edge of the design. Elsewhere a slight miss is a blend that leaves the surface slowly.
            for (const int v : survey.mesh.triangles[t]) {
                const double miss = distance(region.surface, survey.mesh.points[v]);
                if (miss > std::max(region.tolerance, sharp[v] ? tolerance : 1e-5 * survey.size)) return false;
            }
        }
        if (region.surface.kind == SurfaceKind::Plane)
            return seat.tilt <= std::min(survey.wobble(t, seat.miss + region.tolerance), 20 * degree);
        return seat.tilt <= std::min(75 * degree, 3 * degree + 6 * seat.spread + survey.wobble(t, seat.miss)) &&
               seat.sag <= 3 * fineness.sag + seat.miss &&
               (liesOn(survey, region.surface, t, tolerance) || seat.sag <= fineness.sag);
    };
    // Breadth first over all regions at once, so that each takes what is nearest to it.
    std::vector<int> queue;
    for (int t = 0; t < survey.mesh.triangleCount(); ++t)
        if (!segmentation.isFree(t)) queue.push_back(t);
    for (size_t head = 0; head < queue.size(); ++head) {
        const int r = segmentation.regionOf[queue[head]];
        for (int k = 0; k < 3; ++k) {
            const int next = survey.beyond(3 * queue[head] + k);
            if (next < 0 || !segmentation.isFree(next) || !belongs(segmentation.regions[r], next)) continue;
            segmentation.regionOf[next] = r;
            segmentation.regions[r].triangles.push_back(next);
            queue.push_back(next);
        }
    }
}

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
            if (costOf(seatOf(survey, rival.surface, t)) >= costOf(seatOf(survey, own.surface, t))) continue;
            segmentation.regionOf[t] = segmentation.regionOf[other];
            for (int g = 3 * t; g < 3 * t + 3; ++g)
                if (survey.beyond(g) >= 0) queue.push_back(survey.beyond(g));
        }
    }
    regroup(survey, segmentation);
}

void mergeAlike(const Survey& survey, Segmentation& segmentation) {
    auto& regions = segmentation.regions;
    std::set<std::pair<int, int>> neighbours;
    for (int h = 0; h < int(survey.twins.size()); ++h)
        if (survey.isSmooth(h) && segmentation.regionOf[h / 3] < segmentation.regionOf[survey.beyond(h)])
            neighbours.emplace(segmentation.regionOf[h / 3], segmentation.regionOf[survey.beyond(h)]);
    DisjointSets merged(regions.size());
    for (const auto& [first, second] : neighbours) {
        int a = merged.find(first);
        int b = merged.find(second);
        if (a == b) continue;
        if (regions[a].triangles.size() < regions[b].triangles.size()) std::swap(a, b);
        if (regions[a].surface.kind != regions[b].surface.kind ||
            regions[a].surface.hollow != regions[b].surface.hollow)
            continue;
        const double tolerance = std::max(regions[a].tolerance, regions[b].tolerance);
        constexpr double nearMiss = 100;  // In tolerances.
        if (missOf(survey, regions[a].surface, regions[b].triangles.front()) > nearMiss * tolerance) continue;
        Region both{regions[a].surface, regions[a].triangles, tolerance};
        both.triangles.insert(both.triangles.end(), regions[b].triangles.begin(), regions[b].triangles.end());
        const std::vector<Vec3> points = survey.pointsOf(both.triangles);
        both.surface = refineRobustly(both.surface, points, tolerance);
        const double before = std::max(maxDistance(regions[a].surface, survey.pointsOf(regions[a].triangles)),
                                       maxDistance(regions[b].surface, survey.pointsOf(regions[b].triangles)));
        if (!(maxDistance(both.surface, points) <= before + tolerance)) continue;
        merged.unite(a, b);
        regions[merged.find(a)] = std::move(both);
    }
    for (int& region : segmentation.regionOf) region = merged.find(region);
    regroup(survey, segmentation);
}

void lower(const Survey& survey, const std::map<int, std::string>& reasons, Segmentation& segmentation) {
    Grower grower(survey, segmentation);
    for (const auto& [region, reason] : reasons) {
        const Region old = segmentation.regions[region];
        for (const int t : old.triangles) segmentation.regionOf[t] = Segmentation::none;
        for (const int t : old.triangles) {
            if (!segmentation.isFree(t)) continue;
            Region flat = old.faceted ? Region{planeOf(survey, t), {t}} : grower.growFlat(t, survey.precision);
            flat.faceted = true;
            flat.note = old.note.empty() ? reason : old.note;
            segmentation.add(std::move(flat));
        }
    }
    regroup(survey, segmentation);
}

void regroup(const Survey& survey, Segmentation& segmentation) {
    std::vector<Region> regions = std::exchange(segmentation.regions, {});
    for (Region& region : regions) region.triangles.clear();
    for (const int t : survey.bySize)
        if (!segmentation.isFree(t)) regions[segmentation.regionOf[t]].triangles.push_back(t);
    Marks scratch(survey.areas.size());
    for (const Region& region : regions)
        for (std::vector<int>& piece : piecesOf(survey, region.triangles, scratch))
            segmentation.add({region.surface, std::move(piece), region.tolerance, region.faceted, region.note});
}

}  // namespace brepair

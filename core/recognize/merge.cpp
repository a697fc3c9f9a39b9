#include "core/recognize/merge.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <set>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/growth.h"

namespace brepair {
namespace {

/// Two fits of one face, each to part of it, may differ by this many tolerances.
constexpr double leeway = 3;

std::set<std::pair<int, int>> smoothNeighbours(const Survey& survey, const Segmentation& segmentation) {
    std::set<std::pair<int, int>> neighbours;
    for (int h = 0; h < int(survey.twins.size()); ++h) {
        if (!survey.isSmooth(h) || segmentation.isFree(h / 3)) continue;
        const int own = segmentation.regionOf[h / 3];
        const int other = segmentation.regionOf[survey.beyond(h)];
        if (own < other) neighbours.emplace(own, other);
    }
    return neighbours;
}

/// `host` refitted to take in `guest`, if it can.
std::optional<Region> joined(const Survey& survey, const Region& host, const Region& guest, double noise) {
    if (host.faceted || guest.faceted || host.surface.spline || guest.surface.spline) return {};
    const bool flat = host.surface.kind == SurfaceKind::Plane;
    if (!flat && guest.surface.kind == SurfaceKind::Plane) return {};
    const double tolerance = std::max(host.tolerance, guest.tolerance);
    double allowed = tolerance * leeway;
    // Strays along an edge drift smoothly, so a few of them fit a surface of their own that is all but the host's.
    if (!flat)
        allowed = std::max(allowed,
                           std::min(2e-5 * survey.size, 0.2 * sagOf(survey, guest.surface, guest.triangles.front())));
    const double nearMiss = 100 * allowed;
    if (std::ranges::any_of(guest.triangles, [&](int t) { return missOf(survey, host.surface, t) > nearMiss; }))
        return {};
    Region both{host.surface, host.triangles, host.tolerance};
    both.triangles.insert(both.triangles.end(), guest.triangles.begin(), guest.triangles.end());
    const std::vector<Vec3> points = survey.pointsOf(both.triangles);
    both.surface = refineRobustly(both.surface, points, noise);
    for (const Region* part : {&host, &guest}) {
        const std::vector<Vec3> own = survey.pointsOf(part->triangles);
        if (!(maxDistance(both.surface, own) <= maxDistance(part->surface, own) + allowed)) return {};
        if (!(rmsDistance(both.surface, own) <= 1.5 * rmsDistance(part->surface, own) + allowed / 2)) return {};
    }
    const int t = guest.triangles.front();
    if (tiltOf(survey, both.surface, t) > maxSmoothBend) return {};
    return both;
}

std::vector<std::optional<Surface>> simplerThan(const Survey& survey, const Region& region, Points points) {
    const Surface& surface = region.surface;
    if (surface.kind == SurfaceKind::Cone) return {fitCylinderAlong(surface.axis, points)};
    if (surface.kind != SurfaceKind::Torus) return {};
    const Vec3 along = unit(cross(surface.axis, survey.mesh.centroid(region.triangles.front()) - surface.origin));
    return {fitCylinderAlong(along, points), fitAbout(axisOf(surface), SurfaceKind::Cone, points), fitSphere(points)};
}

/// Whether a fit from `start` is far wider of some of very many points than `scatter`, so that a fit to all is in vain.
bool missesSample(const Surface& start, Points points, double scatter) {
    constexpr size_t samples = 200;
    constexpr double far = 20;
    if (points.size() < 5 * samples) return false;
    std::vector<Vec3> sample;
    for (size_t i = 0; i < points.size(); i += (points.size() / samples) | 1) sample.push_back(points[i]);
    return rmsDistance(refine(start, sample), sample) > far * scatter;
}

}  // namespace

void mergeAlike(const Survey& survey, Segmentation& segmentation) {
    auto& regions = segmentation.regions;
    DisjointSets merged(regions.size());
    for (const auto& [first, second] : smoothNeighbours(survey, segmentation)) {
        int a = merged.find(first);
        int b = merged.find(second);
        if (a == b) continue;
        if (regions[a].triangles.size() < regions[b].triangles.size()) std::swap(a, b);
        auto both = joined(survey, regions[a], regions[b], segmentation.noise);
        if (!both && regions[a].surface.kind != regions[b].surface.kind)
            both = joined(survey, regions[b], regions[a], segmentation.noise);
        if (!both) continue;
        merged.unite(a, b);
        regions[merged.find(a)] = std::move(*both);
    }
    for (int& region : segmentation.regionOf)
        if (region != Segmentation::none) region = merged.find(region);
    regroup(survey, segmentation);
}

void refitSimplest(const Survey& survey, Segmentation& segmentation) {
    tbb::parallel_for_each(segmentation.regions, [&](Region& region) {
        if (region.faceted || region.surface.spline) return;
        const std::vector<Vec3> points = survey.pointsOf(region.triangles);
        if (int(points.size()) <= freedomsOf(region.surface.kind)) return;
        region.surface = refineRobustly(region.surface, points, segmentation.noise);
        const double allowed = std::max(region.tolerance, 2 * maxDistance(region.surface, points));
        const double rms = rmsDistance(region.surface, points);
        const double scatter = 2 * rms + region.tolerance / 4;
        for (const auto& start : simplerThan(survey, region, points)) {
            if (!start || missesSample(*start, points, scatter)) continue;
            const int t = region.triangles.front();
            const Surface simpler =
                refineRobustly(refine(facing(survey, *start, t), points), points, segmentation.noise);
            if (!(maxDistance(simpler, points) <= allowed && rmsDistance(simpler, points) <= scatter)) continue;
            if (tiltOf(survey, simpler, t) > maxSmoothBend) continue;
            region.surface = simpler;
            break;
        }
    });
}

}  // namespace brepair

#include "core/recognize/brush.h"

#include <algorithm>

#include "core/geometry/id_set.h"
#include "core/geometry/scramble.h"
#include "core/geometry/surface_fit.h"
#include "core/geometry/triangle.h"
#include "core/recognize/growth.h"
#include "core/recognize/seeds.h"

namespace brepair {
namespace {

using enum SurfaceKind;

PointArea sampleOf(const Survey& survey, std::span<const int> triangles, size_t most) {
    PointArea sample;
    for (size_t i = 0; i < triangles.size(); ++i)
        if (scramble(i) % triangles.size() < most) sample.triangles.push_back(triangles[i]);
    sample.points = survey.pointsOf(sample.triangles);
    return sample;
}

std::optional<Surface> fitOfKind(const Survey& survey, const PointArea& few, const PointArea& many, SurfaceKind kind) {
    Vec3 outward;
    for (const int t : many.triangles) outward += survey.normals[t] * survey.areas[t];
    if (kind == Plane) return refineRobustly(fitPlane(many.points, outward), many.points, survey.precision);
    if (int(few.points.size()) <= freedomsOf(kind)) return {};
    std::optional<Surface> best;
    double least = Box::huge;
    for (const bool fromArcs : {false, true}) {
        for (const std::optional<Surface>& start : startsFor(survey, few, kind, fromArcs)) {
            if (!start) continue;
            const Surface surface = facing(survey, refine(*start, few.points), few.triangles.front());
            const double miss = rmsDistance(surface, few.points);
            if (!(miss < least) || surface.radius + std::abs(surface.majorRadius) > largestRadius(survey) ||
                !followsFacets(survey, few, surface, 3 * miss + survey.precision))
                continue;
            least = miss;
            best = surface;
        }
    }
    if (best) best = refineRobustly(*best, many.points, survey.precision);
    return best;
}

}  // namespace

std::vector<int> Brush::trianglesUnder(std::span<const Vec3> dabs, double radius) const {
    const Mesh& mesh = survey_.mesh;
    std::vector<int> painted;
    Marks seen(survey_.areas.size());
    for (const Vec3& dab : dabs) {
        seen.clear();
        size_t head = painted.size();
        seen.add(painted.emplace_back(triangleAt(dab)));
        for (; head < painted.size(); ++head)
            for (int h = 3 * painted[head], end = h + 3; h < end; ++h)
                if (const int t = survey_.beyond(h);
                    survey_.bends[h] <= maxSmoothBend && seen.add(t) &&
                    distance(dab, nearestOnTriangle(dab, mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2))) <=
                        radius)
                    painted.push_back(t);
    }
    makeSet(painted);
    return painted;
}

std::optional<Brush::Fit> Brush::fit(std::span<const int> triangles, std::optional<SurfaceKind> kind) const {
    constexpr size_t fewTriangles = 40;
    constexpr size_t manyTriangles = 400;
    // A more general surface must be far nearer, or somewhat nearer by more than a warp would explain.
    constexpr double far = 4;
    constexpr double somewhat = 1.5;
    constexpr double warpShare = 5e-4;
    if (triangles.empty()) return {};
    const PointArea few = sampleOf(survey_, triangles, fewTriangles);
    const PointArea many = sampleOf(survey_, triangles, manyTriangles);
    std::optional<Fit> best;
    for (const SurfaceKind tried : {Plane, Cylinder, Cone, Sphere, Torus}) {
        if (tried != kind.value_or(tried) || (best && best->usual <= survey_.precision)) continue;
        const std::optional<Surface> surface = fitOfKind(survey_, few, many, tried);
        if (!surface) continue;
        const double miss = rmsDistance(*surface, many.points);
        if (!best || far * miss < best->usual ||
            (somewhat * miss < best->usual && best->usual - miss > warpShare * survey_.size))
            best = Fit{*surface, miss};
    }
    if (best) best->most = maxDistance(best->surface, survey_.pointsOf(triangles));
    return best;
}

void Brush::spread(const Surface& surface, double reach, const std::function<bool(int)>& accepts,
                   std::vector<int>& triangles) const {
    Marks seen(survey_.areas.size());
    for (const int t : triangles) seen.add(t);
    for (size_t head = 0; head < triangles.size(); ++head)
        for (int h = 3 * triangles[head], end = h + 3; h < end; ++h)
            if (const int t = survey_.beyond(h); survey_.bends[h] <= maxSmoothBend && seen.add(t) &&
                                                 missOf(survey_, surface, t) <= reach &&
                                                 tiltOf(survey_, surface, t) < maxSmoothBend && accepts(t))
                triangles.push_back(t);
}

std::vector<int> Brush::growFrom(const Vec3& point, double noise) const {
    constexpr int refits = 3;
    const double reach = 1.5 * noise;  // A face is grown because the recogniser stopped short.
    const int seed = triangleAt(point);
    auto any = [](int /*triangle*/) { return true; };
    AreaGatherer gatherer(survey_);
    std::vector<int> largest{seed};
    double most = 0;
    for (const size_t points : {3, 12, 40, 150}) {
        std::optional<Fit> fitted = fit(gatherer.gather(seed, AreaShape::Round, points, -1, any).triangles);
        std::vector<int> grown{seed};
        for (int round = 0; round < refits && fitted && fitted->usual <= reach / 2; ++round) {
            grown = {seed};
            spread(fitted->surface, reach, any, grown);
            fitted = fit(grown);
        }
        double area = 0;
        for (const int t : grown) area += survey_.areas[t];
        if (area <= most) continue;
        most = area;
        largest = std::move(grown);
    }
    return largest;
}

}  // namespace brepair

#include "core/recognize/growth.h"

#include <algorithm>
#include <utility>

#include "core/geometry/footing.h"
#include "core/geometry/surface_fit.h"

namespace brepair {
namespace {

bool isPlausible(const Survey& survey, const Surface& surface, int triangle, double tolerance) {
    // A triangle on a doubly curved surface spans a step in each direction.
    constexpr double maxDiagonalSpread = 1.6 * maxSmoothBend;
    constexpr double leastTilt = 3 * degree;
    // Most triangles pass by far, and their wobble need not be known.
    auto isWithin = [&](double tilt, double limit) {
        return tilt <= limit || tilt <= limit + survey.wobble(triangle, tolerance);
    };
    if (surface.kind == SurfaceKind::Plane)
        return isWithin(angleBetween(surface.axis, survey.normals[triangle]), leastTilt);
    const double spread = spreadOf(survey, surface, triangle);
    const bool ruled = surface.kind <= SurfaceKind::Cone;
    return spread <= (ruled ? maxSmoothBend : maxDiagonalSpread) &&
           isWithin(tiltOf(survey, surface, triangle), std::min(leastTilt + 2 * spread, maxSmoothBend));
}

}  // namespace

double missOf(const Survey& survey, const Surface& surface, int triangle) {
    const Mesh& mesh = survey.mesh;
    return maxDistance(surface,
                       std::array{mesh.corner(triangle, 0), mesh.corner(triangle, 1), mesh.corner(triangle, 2)});
}

double sagOf(const Survey& survey, const Surface& surface, int triangle) {
    const Footing footing(surface);
    double sag = 0;
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h)
        sag = std::max(sag, std::abs(footing.at((survey.start(h) + survey.end(h)) / 2).height));
    return sag;
}

double spreadOf(const Survey& survey, const Surface& surface, int triangle) {
    const Vec3 centroid = survey.mesh.centroid(triangle);
    const Footing footing(surface);
    std::array<Vec3, 3> normals;
    // Taken a little inside the corner, which may be an apex.
    for (int k = 0; k < 3; ++k)
        normals[k] = footing.at(survey.mesh.corner(triangle, k) * 0.995 + centroid * 0.005).normal;
    const double cosine =
        std::min({dot(normals[0], normals[1]), dot(normals[1], normals[2]), dot(normals[2], normals[0])});
    return std::acos(std::clamp(cosine, -1.0, 1.0));
}

double tiltOf(const Survey& survey, const Surface& surface, int triangle) {
    return angleBetween(footOn(surface, survey.mesh.centroid(triangle)).normal, survey.normals[triangle]);
}

Seat seatOf(const Survey& survey, const Surface& surface, int triangle) {
    return {missOf(survey, surface, triangle), sagOf(survey, surface, triangle), spreadOf(survey, surface, triangle),
            tiltOf(survey, surface, triangle)};
}

bool liesOn(const Survey& survey, const Surface& surface, int triangle, double tolerance) {
    return missOf(survey, surface, triangle) <= tolerance && isPlausible(survey, surface, triangle, tolerance);
}

Surface planeOf(const Survey& survey, int triangle) {
    const Vec3 side = survey.end(3 * triangle) - survey.start(3 * triangle);
    return {SurfaceKind::Plane, survey.mesh.centroid(triangle),
            survey.areas[triangle] > 0 ? survey.normals[triangle] : perpendicular(side)};
}

Surface facing(const Survey& survey, Surface surface, int triangle) {
    if (dot(footOn(surface, survey.mesh.centroid(triangle)).normal, survey.normals[triangle]) >= 0) return surface;
    if (surface.kind == SurfaceKind::Plane)
        surface.axis.Reverse();
    else
        surface.hollow = !surface.hollow;
    return surface;
}

Grower::Grower(const Survey& survey, const Segmentation& segmentation)
    : survey_(survey), segmentation_(segmentation), seen_(survey.areas.size()), vertices_(survey.mesh.points.size()) {}

Region Grower::grow(const Surface& surface, std::span<const int> seeds, double tolerance, size_t trusted) {
    region_ = {surface, {}, tolerance};
    const auto seed = std::ranges::find_if(seeds, [&](int t) { return liesOn(survey_, surface, t, tolerance); });
    if (seed == seeds.end()) return region_;
    seen_.clear();
    vertices_.clear();
    points_.clear();
    waiting_.clear();
    refused_.clear();
    fitted_ = std::max(trusted, size_t(freedomsOf(surface.kind)));
    seen_.add(*seed);
    take(*seed);
    flood();
    for (bool grew = true; grew;) {
        if (points_.size() > fitted_) refit();
        waiting_.swap(refused_);
        grew = flood() || (points_.size() >= fitted_ && stretch());
    }
    return std::move(region_);
}

Region Grower::growAbout(const Surface& surface, std::span<const int> seeds, double tolerance, size_t trusted) {
    axisKeptUntil_ = trusted;
    Region region = grow(surface, seeds, tolerance);
    axisKeptUntil_ = 0;
    return region;
}

Surface Grower::refitted(Points points) const {
    const Surface& surface = region_.surface;
    if (points_.size() >= axisKeptUntil_) return refine(surface, points);
    return facing(survey_, fitAbout(axisOf(surface), surface.kind, points).value_or(surface),
                  region_.triangles.front());
}

Region Grower::growFlat(int seed, double tolerance) {
    Region flat = grow(planeOf(survey_, seed), {&seed, 1}, tolerance);
    if (flat.triangles.empty()) flat.triangles = {seed};
    return flat;
}

void Grower::take(int triangle) {
    region_.triangles.push_back(triangle);
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
        if (vertices_.add(survey_.mesh.from(h))) points_.push_back(survey_.start(h));
        const int next = survey_.beyond(h);
        if (next >= 0 && segmentation_.isFree(next) && seen_.add(next)) waiting_.push_back(next);
    }
}

bool Grower::flood() {
    const size_t before = region_.triangles.size();
    for (size_t head = 0; head < waiting_.size();) {
        const int triangle = waiting_[head++];
        if (liesOn(survey_, region_.surface, triangle, region_.tolerance))
            take(triangle);
        else
            refused_.push_back(triangle);
        if (points_.size() >= 3 * fitted_ + 12) refit();
    }
    waiting_.clear();
    return region_.triangles.size() > before;
}

void Grower::refit() {
    constexpr size_t enoughPoints = 400;
    std::vector<Vec3> sample;
    const size_t stride = (1 + points_.size() / enoughPoints) | 1;  // Odd, so as not to fall in step with a strip.
    for (size_t i = 0; i < points_.size(); i += stride) sample.push_back(points_[i]);
    region_.surface = refitted(sample);
    fitted_ = points_.size();
}

/// A fit to a few points is poor beyond them, so a near miss is tried with the surface refitted to reach it.
bool Grower::stretch() {
    constexpr size_t wellFitted = 60;
    constexpr double nearMiss = 30;  // In tolerances.
    constexpr size_t tries = 2;
    if (points_.size() >= wellFitted) return false;
    std::vector<std::pair<double, int>> near;
    for (const int t : refused_) {
        const double miss = missOf(survey_, region_.surface, t);
        if (miss <= nearMiss * region_.tolerance && isPlausible(survey_, region_.surface, t, region_.tolerance))
            near.emplace_back(miss, t);
    }
    std::ranges::sort(near);
    near.resize(std::min(near.size(), tries));
    for (const auto& [miss, t] : near) {
        std::vector<Vec3> points = points_;
        for (const int v : survey_.mesh.triangles[t])
            if (!vertices_.has(v)) points.push_back(survey_.mesh.points[v]);
        const Surface reaching = refitted(points);
        if (!(maxDistance(reaching, points) <= 0.6 * region_.tolerance)) continue;
        region_.surface = reaching;
        std::erase(refused_, t);
        take(t);
        fitted_ = points_.size();
        flood();
        return true;
    }
    return false;
}

std::vector<std::vector<int>> piecesOf(const Survey& survey, std::span<const int> triangles, Marks& scratch,
                                       const std::function<bool(int)>& joins) {
    scratch.clear();
    for (const int t : triangles) scratch.add(t);
    std::vector<std::vector<int>> pieces;
    for (const int seed : triangles) {
        if (!scratch.remove(seed)) continue;
        std::vector<int>& piece = pieces.emplace_back(1, seed);
        for (size_t i = 0; i < piece.size(); ++i) {
            for (int k = 0; k < 3; ++k) {
                const int next = survey.beyond(3 * piece[i] + k);
                if (next < 0 || !scratch.has(next) || (joins && !joins(3 * piece[i] + k))) continue;
                scratch.remove(next);
                piece.push_back(next);
            }
        }
    }
    std::ranges::stable_sort(pieces, [](const auto& a, const auto& b) { return a.size() > b.size(); });
    return pieces;
}

void regroup(const Survey& survey, Segmentation& segmentation) {
    std::vector<Region> regions = std::exchange(segmentation.regions, {});
    for (Region& region : regions) region.triangles.clear();
    for (const int t : survey.bySize)
        if (!segmentation.isFree(t)) regions[segmentation.regionOf[t]].triangles.push_back(t);
    Marks scratch(survey.areas.size());
    for (Region& region : regions) {
        for (std::vector<int>& piece : piecesOf(survey, std::exchange(region.triangles, {}), scratch)) {
            region.triangles = std::move(piece);
            segmentation.add(region);
        }
    }
}

}  // namespace brepair

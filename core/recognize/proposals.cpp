#include "core/recognize/proposals.h"

#include <algorithm>

#include "core/geometry/quantile.h"
#include "core/geometry/scramble.h"
#include "core/recognize/fillets.h"

namespace brepair {
namespace {

using enum SurfaceKind;

/// At most `most` items, spread over all, but out of step with any pattern in them.
template <class Item>
std::vector<Item> sampleOf(std::span<const Item> items, size_t most) {
    if (items.size() <= most) return {items.begin(), items.end()};
    std::vector<Item> sample;
    sample.reserve(most);
    for (size_t i = 0; i < most; ++i) {
        const size_t first = i * items.size() / most;
        sample.push_back(items[first + scramble(i) % ((i + 1) * items.size() / most - first)]);
    }
    return sample;
}

int sharedByAxis(SurfaceKind kind) { return kind == Sphere ? 1 : 2; }

void keepCheaper(Proposal& best, const Proposal& other) {
    if (other.cost < best.cost) best = other;
}

}  // namespace

Fitter::Fitter(const Cost& cost, std::span<const int> triangles) : cost_(cost), triangles_(triangles) {
    constexpr size_t mostTriangles = 100;
    constexpr size_t fewPoints = 40;
    sample_.triangles = sampleOf(triangles, mostTriangles);
    double all = 0;
    double sampled = 0;
    for (const int t : triangles) all += cost.weightOf(t);
    for (const int t : sample_.triangles) sampled += cost.weightOf(t);
    scale_ = sampled > 0 ? all / sampled : 1;
    for (const int v : cost.survey.verticesOf(sample_.triangles)) {
        sample_.points.push_back(cost.errors.points[v]);
        sigmas_.push_back(cost.errors.sigmas[v]);
    }
    few_ = {sample_.triangles, sampleOf<Vec3>(sample_.points, fewPoints)};
}

Surface Fitter::sided(Surface surface) const {
    const Footing footing(surface);
    double agreement = 0;
    for (size_t i = 0; i < sample_.triangles.size(); i += 1 + sample_.triangles.size() / 8) {
        const int t = sample_.triangles[i];
        agreement +=
            cost_.survey.areas[t] * dot(footing.at(cost_.survey.mesh.centroid(t)).normal, cost_.survey.normals[t]);
    }
    if (agreement >= 0) return surface;
    if (surface.kind == Plane)
        surface.axis.Reverse();
    else
        surface.hollow = !surface.hollow;
    return surface;
}

/// No fit brings back a surface that is further from most points than any may be.
bool Fitter::isNear(const Surface& surface) const { return rmsDistance(surface, few_.points) < cost_.errors.stray; }

Proposal Fitter::weigh(const Surface& surface, int shared) const {
    Proposal proposal{sided(surface), shared, cost_.ofSurface(surface, shared)};
    if (proposal.price == Box::huge) return proposal;
    const Footing footing(proposal.surface);
    double sum = 0;
    for (const int t : sample_.triangles)  // One that does not fit can be left out.
        sum += cost_.weightOf(t) * std::min(cost_.ofTriangle(proposal.surface, footing, t), 2 * cost_.ofFreeTriangle());
    proposal.price += cost_.ofFewStations(surface, sample_.points, triangles_, shared);
    proposal.cost = proposal.price + scale_ * sum;
    return proposal;
}

Proposal Fitter::refit(const Surface& start) const {
    Surface surface = start;
    std::vector<double> weights(sigmas_.size());
    std::vector<double> misses(sigmas_.size());
    double before = Box::huge;
    for (int round = 0; round < (cost_.errors.isScan() ? 3 : 6); ++round) {
        const Footing footing(surface);
        for (size_t i = 0; i < misses.size(); ++i)
            misses[i] = std::abs(footing.at(sample_.points[i]).height) / (sigmas_[i] + cost_.errors.warp);
        // While the surface is far off, the misses of most are the measure of what a stray is.
        const double usual = quantile(misses, 0.5);
        if (round > 1 && usual > 0.8 * before) break;
        before = usual;
        const double stray = std::max(2.0, 1.4 * usual);
        for (size_t i = 0; i < weights.size(); ++i)
            weights[i] = std::pow(cost_.errors.sigma / sigmas_[i], 2) / (1 + std::pow(misses[i] / stray, 2));
        surface = refine(surface, sample_.points, weights);
        if (std::ranges::max(misses) <= 2) break;
    }
    return weigh(surface);
}

Proposal Fitter::fitFreely(SurfaceKind kind, std::span<const Surface> own, std::span<const Surface> near) const {
    constexpr int refined = 2;
    constexpr size_t mostForArcs = 30;  // More points give a better axis by their normals.
    const bool scan = cost_.errors.isScan();
    if (int(sample_.points.size()) <= freedomsOf(kind)) return {};
    std::vector<std::optional<Surface>> starts =
        startsFor(cost_.survey, few_, kind, !scan && few_.points.size() < mostForArcs);
    for (const std::span<const Surface> known : {own, near}) {
        for (const Surface& surface : known) {
            if (kind == Cylinder) starts.push_back(fitCylinderAlong(surface.axis, few_.points));
            if (kind != Cylinder && surface.hasAxis()) starts.push_back(fitAbout(axisOf(surface), kind, few_.points));
        }
    }
    for (const Surface& surface : own)
        if (surface.kind == kind) starts.emplace_back(surface);
    std::vector<std::pair<double, Surface>> ranked;
    for (const std::optional<Surface>& start : starts)
        if (const double miss = start ? rmsDistance(*start, few_.points) : NAN; start && std::isfinite(miss))
            ranked.emplace_back(miss, *start);
    std::ranges::stable_sort(ranked, {}, &std::pair<double, Surface>::first);
    std::optional<Surface> best;
    double least = cost_.errors.stray;
    for (int i = 0, tried = 0; i < int(ranked.size()) && tried < refined && least >= cost_.errors.sigma; ++i) {
        if (!scan && !followsFacets(cost_.survey, few_, sided(ranked[i].second), cost_.errors.noise)) continue;
        ++tried;
        const Surface surface = refine(ranked[i].second, few_.points);
        if (const double miss = rmsDistance(surface, few_.points); miss < least) {
            least = miss;
            best = surface;
        }
    }
    return best ? refit(*best) : Proposal();
}

Proposal Fitter::cheapestFillet(std::span<const Surface> near) const {
    const Vec3 middle = cost_.survey.mesh.centroid(sample_.triangles.front());
    Proposal best;
    for (size_t i = 0; i < near.size(); ++i) {
        for (const Surface& other : near.first(i)) {
            if (std::max(near[i].kind, other.kind) > Cone) continue;
            const bool hollow = footOn(near[i], middle).height + footOn(other, middle).height > 0;
            if (const auto fillet = filletBetween(near[i], other, few_.points, hollow); fillet && isNear(*fillet))
                keepCheaper(best, weigh(*fillet, freedomsOf(fillet->kind) - 2));
        }
    }
    return best;
}

Proposal Fitter::cheapestAbout(std::span<const Surface> others, SurfaceKind kind) const {
    Proposal best;
    if (int(sample_.points.size()) <= freedomsOf(kind) - (kind == Sphere ? 1 : 3)) return best;
    for (const Surface& other : others)
        if (const auto coaxial = other.hasAxis() ? fitAbout(axisOf(other), kind, sample_.points) : std::nullopt;
            coaxial && isNear(*coaxial))
            keepCheaper(best, weigh(*coaxial, sharedByAxis(kind)));
    return best;
}

Proposal Fitter::cheapestAbout(std::span<const Surface> others) const {
    Proposal best;
    for (const SurfaceKind kind : {Cylinder, Cone, Torus}) keepCheaper(best, cheapestAbout(others, kind));
    return best;
}

Proposal Fitter::cheapest(std::span<const Surface> own, std::span<const Surface> near, double bound) const {
    Proposal best{fitPlane(sample_.points, {})};
    if (isNear(best.surface)) best = refit(best.surface);
    if (own.size() == 1 && own[0].kind != Plane) keepCheaper(best, refit(own[0]));
    if (best.cost > 2 * cost_.prices.number) keepCheaper(best, cheapestFillet(near));
    for (const SurfaceKind kind : {Cylinder, Cone, Sphere, Torus}) {
        const Surface any{kind, {}, {0, 0, 1}, cost_.survey.size, cost_.survey.size, kind == Cone ? pi / 4 : 0};
        if (cost_.ofSurface(any, sharedByAxis(kind)) < std::min(best.cost, bound))
            keepCheaper(best, cheapestAbout(near, kind));
        if (cost_.ofSurface(any) < std::min(best.cost, bound)) keepCheaper(best, fitFreely(kind, own, near));
    }
    return best;
}

Proposal Fitter::cheapestBesides(const Surface& own) const {
    Proposal best = refit(fitPlane(sample_.points, {}));
    for (const SurfaceKind kind : {Cylinder, Cone, Sphere, Torus})
        if (kind != own.kind) keepCheaper(best, fitFreely(kind, {&own, 1}, {}));
    return best;
}

}  // namespace brepair

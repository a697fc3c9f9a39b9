#include "core/recognize/spline_zones.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/surface_fit.h"

namespace brepair {
namespace {

/// The border between two regions.
struct Joint {
    std::array<double, 3> costs{};  ///< If none, one or both of them are free-form.
    double raggedness = 0;
    int edges = 0;
    bool smooth = false;
};

using Joints = std::vector<std::map<int, Joint>>;

/// Twice this where no curved face shows how fine the mesh is, so that a low-poly design stays as facets.
constexpr double splinePrice = 20;

/// Of a gentle bend between two facets of one spline: they are alike in depth, and no coarser than those of other
/// faces.
double costInSpline(const Cost& cost, int halfEdge) {
    constexpr double coarsestChordShare = 3e-3;
    const Survey& survey = cost.survey;
    const ErrorModel& errors = cost.errors;
    const auto [less, more] = std::minmax(survey.areas[halfEdge / 3], survey.areas[survey.beyond(halfEdge)]);
    const double sag = survey.bends[halfEdge] * (less + more) / (survey.length(halfEdge) + 1e-30) / 8;
    const double highest = errors.step > 0 ? 2 * cost.chord() : coarsestChordShare * survey.size;
    const double steepest = std::clamp(2 * errors.step, 20 * degree, 30 * degree);
    return std::min(cost.prices.free, 1.5 * std::pow(std::log(more / (less + 1e-30)), 2)) +
           cost.prices.free * (std::min(2.0, excess(sag, highest)) + excess(survey.bends[halfEdge], steepest));
}

/// What a region saves as part of a spline: the price of a face, less the evidence of its spare vertices.
double savingOf(const Cost& cost, const Region& region) {
    constexpr double facePrice = 5;
    const Surface& surface = region.surface;
    const std::vector<int> vertices = cost.survey.verticesOf(region.triangles);
    const bool band = region.triangles.size() < vertices.size() + 4 && surface.kind != SurfaceKind::Plane;
    // A band of a cone is one step of a revolved profile, and along any band the vertices come in pairs.
    if (band && surface.kind == SurfaceKind::Cone) return -2;
    double spare = -freedomsOf(surface.kind);
    for (const int v : vertices)
        spare += std::max(-0.5, 1 - std::pow(distance(surface, cost.errors.points[v]) / cost.errors.sigmas[v], 2) / 2);
    // A spline needs no more poles than it takes to follow the region's rise to within the noise.
    const std::vector<Vec3> points = cost.survey.pointsOf(region.triangles);
    if (surface.kind != SurfaceKind::Plane)
        spare = std::min(spare, std::sqrt(maxDistance(fitPlane(points, {}), points) / cost.errors.sigma));
    return facePrice - cost.prices.number * std::max(0.0, spare) / (band ? 2 : 1);
}

Joints jointsOf(const Cost& cost, const Segmentation& segmentation) {
    const Survey& survey = cost.survey;
    const auto& regions = segmentation.regions;
    Joints joints(regions.size());
    for (int h = 0; h < survey.halfEdgeCount(); ++h) {
        const int a = segmentation.regionOf[h / 3];
        const int b = survey.twins[h] < 0 ? a : segmentation.regionOf[survey.beyond(h)];
        if (a >= b) continue;
        Joint& joint = joints[a][b];
        joint.costs[0] += cost.ofBorder(&regions[a].surface, &regions[b].surface, h);
        ++joint.edges;
        if (!survey.isSmooth(h)) continue;
        joint.costs[1] += cost.prices.border + cost.prices.kink / 6;
        joint.costs[2] += costInSpline(cost, h);
        joint.smooth = true;
        const Vec3 middle = (survey.start(h) + survey.end(h)) / 2;
        joint.raggedness += cost.raggednessOf(encounterOf(regions[a].surface, regions[b].surface, middle), h);
    }
    for (int a = 0; a < int(joints.size()); ++a) {
        for (auto other = joints[a].upper_bound(a); other != joints[a].end(); ++other) {
            // The edges of one border say much the same.
            for (double& sum : other->second.costs) sum /= std::sqrt(other->second.edges);
            // Each tooth of a border says more, unless noise has made it.
            if (cost.errors.kind != MeshKind::Noisy)
                other->second.costs[0] += cost.prices.kink / 2 * other->second.raggedness;
            joints[other->first][a] = other->second;
        }
    }
    return joints;
}

}  // namespace

std::vector<Zone> findSplineZones(const Cost& cost, const Segmentation& segmentation) {
    const auto& regions = segmentation.regions;
    const int count = int(regions.size());
    const Joints joints = jointsOf(cost, segmentation);
    std::vector<double> savings;  // Of each region by itself, as part of a spline.
    savings.reserve(count);
    for (const Region& region : regions) savings.push_back(savingOf(cost, region));

    // All begin as free-form, and each changes sides while that is cheaper.
    std::vector<char> free(count, 1);
    for (bool changed = true; std::exchange(changed, false);) {
        for (int r = 0; r < count; ++r) {
            double saving = savings[r];
            for (const auto& [other, joint] : joints[r])
                saving += joint.costs[size_t(free[other] != 0)] - joint.costs[size_t(free[other] != 0) + 1];
            if ((saving > 1e-9) == (free[r] != 0) || std::abs(saving) <= 1e-9) continue;
            free[r] = char(saving > 0);
            changed = true;
        }
    }
    DisjointSets sets(count);
    for (int r = 0; r < count; ++r)
        for (const auto& [other, joint] : joints[r])
            if (free[r] != 0 && free[other] != 0 && joint.smooth) sets.unite(r, other);
    std::map<int, std::vector<int>> clusters;
    for (int r = 0; r < count; ++r)
        if (free[r] != 0) clusters[sets.find(r)].push_back(r);

    std::vector<Zone> zones;
    for (const auto& [first, cluster] : clusters) {
        double saving = -(cost.errors.step > 0 ? 1 : 2) * splinePrice;
        for (const int r : cluster) {
            saving += savings[r];
            for (const auto& [other, joint] : joints[r])
                saving +=
                    sets.find(other) == first ? (joint.costs[0] - joint.costs[2]) / 2 : joint.costs[0] - joint.costs[1];
        }
        if (saving <= 0) continue;
        Zone& zone = zones.emplace_back();
        zone.axes = axesNear(cost.survey, segmentation, cluster);
        for (const int r : cluster)
            zone.triangles.insert(zone.triangles.end(), regions[r].triangles.begin(), regions[r].triangles.end());
    }
    return zones;
}

}  // namespace brepair

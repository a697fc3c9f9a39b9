#include "core/recognize/overrule.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/geometry/surface_fit.h"
#include "core/recognize/growth.h"
#include "core/recognize/seeds.h"

namespace brepair {
namespace {

constexpr std::array actionOfKind{Action::Plane,  Action::Cylinder, Action::Cone,
                                  Action::Sphere, Action::Torus,    Action::Spline};

std::string dimensionsOf(const Surface& s) {
    switch (s.kind) {
        case SurfaceKind::Cylinder:
            return fmt::format("{} Ø{:.6g} mm", s.hollow ? "hollow cylinder" : "cylinder", 2 * s.radius);
        case SurfaceKind::Cone: return fmt::format("cone of {:.5g}°", 2 * std::abs(s.halfAngle) / degree);
        case SurfaceKind::Sphere: return fmt::format("sphere R{:.6g} mm", s.radius);
        case SurfaceKind::Torus: return fmt::format("torus R{:.6g} mm about R{:.6g} mm", s.radius, s.majorRadius);
        case SurfaceKind::Spline: return "free-form surface";
        default: return "plane";
    }
}

/// Says what the region now is.
void describe(const Survey& survey, const Region& region, Decision& decision) {
    const std::vector<Vec3> points = survey.pointsOf(region.triangles);
    decision.chosen = {region.faceted ? Action::Facets : actionOfKind[size_t(region.surface.kind)]};
    decision.size = region.faceted ? 0 : maxDistance(region.surface, points);
    decision.reason = region.faceted ? fmt::format("{} triangles stay as facets{}", region.triangles.size(),
                                                   region.note.empty() ? "" : ", since " + region.note)
                                     : fmt::format("{}: its {} vertices lie within {:.2g} mm of it",
                                                   dimensionsOf(region.surface), points.size(), decision.size);
    decision.alternatives.clear();
    if (!region.faceted) decision.alternatives.push_back({Action::Facets});
    for (const Action action : actionOfKind)
        if (action != decision.chosen.action && action != Action::Spline) decision.alternatives.push_back({action});
}

double confidenceIn(const Region& region) {
    if (region.faceted) return 0.3;
    if (region.surface.kind == SurfaceKind::Spline) return 0.6;
    // Even odds at no margin. The cost counts a vertex once for each of its triangles, and so overstates them.
    constexpr double costPerOdds = 3;
    return 1 / (1 + std::exp(-std::max(0.0, region.margin.value_or(0)) / costPerOdds));
}

/// The user's word outweighs the evidence, but not by more than this share of the region's own extent.
constexpr double furthestForced = 0.05;

/// Refits a region as `kind`. \returns why not, or nothing.
std::optional<std::string> force(const Survey& survey, SurfaceKind kind, Region& region) {
    const PointArea area{region.triangles, survey.pointsOf(region.triangles)};
    if (int(area.points.size()) < freedomsOf(kind))
        return fmt::format("{} vertices do not fix a {}", area.points.size(), nameOf(kind));
    const auto surface = kind == SurfaceKind::Plane ? fitPlane(area.points, survey.normals[area.triangles.front()])
                                                    : fitSeed(survey, area, kind, region.tolerance);
    Box box;
    for (const Vec3& point : area.points) box.add(point);
    if (!surface || surface->radius > largestRadius(survey))
        return fmt::format("no {} follows the region", nameOf(kind));
    const double miss = maxDistance(*surface, area.points);
    // On a scan the rounded edges miss whichever surface it is.
    const double before = region.doubt > 0 ? maxDistance(region.surface, area.points) : 0;
    if (!(miss <= before + furthestForced * box.diagonal()))
        return fmt::format("the best {} misses a vertex by {:.3g} mm", nameOf(kind), miss);
    const double doubt = region.doubt;
    region = {*surface, region.triangles, std::max(miss, region.tolerance)};
    region.doubt = doubt;
    return {};
}

bool areNeighbours(const Survey& survey, const Segmentation& segmentation, int a, int b) {
    return std::ranges::any_of(segmentation.regions[a].triangles, [&](int t) {
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey.beyond(h) >= 0 && segmentation.regionOf[survey.beyond(h)] == b) return true;
        return false;
    });
}

std::optional<std::string> merge(const Survey& survey, int region, int host, Segmentation& segmentation) {
    if (region == host || !areNeighbours(survey, segmentation, region, host))
        return "the two regions are not neighbours";
    Region both = segmentation.regions[host];
    auto& own = segmentation.regions[region].triangles;
    both.triangles.insert(both.triangles.end(), own.begin(), own.end());
    if (both.surface.kind == SurfaceKind::Spline) return "a free-form surface cannot take in another region";
    if (!both.faceted)
        if (auto refusal = force(survey, both.surface.kind, both)) return refusal;
    for (const int t : std::exchange(own, {})) segmentation.regionOf[t] = host;
    segmentation.regions[host] = std::move(both);
    return {};
}

}  // namespace

std::vector<Decision> decisionsFor(const Survey& survey, const Segmentation& segmentation,
                                   std::span<const Decision* const> known) {
    const Mesh& mesh = survey.mesh;
    std::vector<Decision> decisions;
    for (const Region& region : segmentation.regions) {
        Decision& decision = decisions.emplace_back();
        decision.id.kind = DecisionKind::Region;

        for (const int t : region.triangles) {
            decision.id.hash += hashOf(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2));
            decision.place.box.add(boxOf(mesh, t));
            for (int h = 3 * t; h < 3 * t + 3; ++h)
                if (survey.beyond(h) < 0 || segmentation.regionOf[survey.beyond(h)] != segmentation.regionOf[t])
                    decision.place.lines.push_back({survey.start(h), survey.end(h)});
        }
        decision.place.point = mesh.centroid(region.triangles.front());
        decision.place.inputElements = region.triangles;
        if (!known.empty() && known[decisions.size() - 1]->id == decision.id) {
            const Decision& same = *known[decisions.size() - 1];
            decision = {same.id,   same.chosen, same.alternatives,        same.reason, same.confidence,
                        same.size, false,       std::move(decision.place)};
            continue;
        }
        decision.confidence = confidenceIn(region);
        describe(survey, region, decision);
    }
    return decisions;
}

std::vector<UnappliedOverride> overrule(const Survey& survey, const Overrides& overrides, Segmentation& segmentation,
                                        std::vector<Decision>& decisions) {
    std::map<DecisionId, int> indexOf;
    for (int r = 0; r < int(decisions.size()); ++r) indexOf.emplace(decisions[r].id, r);
    // Merges go first, so that a surface chosen for their host is fitted to the whole.
    std::vector<std::pair<DecisionId, Choice>> ordered(overrides.begin(), overrides.end());
    std::stable_partition(ordered.begin(), ordered.end(),
                          [](const auto& entry) { return entry.second.action == Action::MergeWith; });
    std::vector<UnappliedOverride> refused;
    for (const auto& [id, choice] : ordered) {
        const auto found = indexOf.find(id);
        if (found == indexOf.end()) continue;
        int changed = found->second;
        std::optional<std::string> refusal;
        const auto kind = size_t(std::ranges::find(actionOfKind, choice.action) - actionOfKind.begin());
        if (choice.action == Action::MergeWith && choice.other && indexOf.contains(*choice.other)) {
            changed = segmentation.regionOf[decisions[indexOf.at(*choice.other)].place.inputElements.front()];
            refusal = merge(survey, found->second, changed, segmentation);
        } else if (choice.action == Action::Facets) {
            segmentation.regions[changed].faceted = true;
        } else if (kind < size_t(SurfaceKind::Spline)) {
            refusal = force(survey, SurfaceKind(kind), segmentation.regions[changed]);
        } else if (choice != decisions[changed].chosen) {
            refusal = choice.action == Action::MergeWith ? "the other region is not there"
                                                         : "a region cannot be given that answer";
        }
        if (refusal) {
            refused.push_back({id, choice, *refusal});
            continue;
        }
        Decision& decision = decisions[found->second];
        const Choice before = decision.chosen;
        describe(survey, segmentation.regions[changed], decisions[changed]);
        if (choice.action == Action::MergeWith) {
            decision.reason = "merged with a neighbour";
            decision.alternatives = {before};
        }
        decision.chosen = choice;
        decision.overridden = true;
        decision.confidence = 1;
    }
    return refused;
}

}  // namespace brepair

#include <algorithm>

#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

/// Where the axis of `patch` pierces the plane through `datum` that is square to it, seen along `way`.
Quantity offsetOf(int patch, const Vec3& datum, const Vec3& way) {
    return {{patch}, [datum, way](Operands s) { return dot(across(s[0].origin - datum, s[0].axis), way); }};
}

/// The clause that puts a sphere on the nearest of some axes, if one is near enough.
void addSphere(const Scene& scene, int sphere, Regularities& axes) {
    constexpr double farthest = 30;  // In gates of the noise: a small cap fixes its centre badly.
    for (Regularity& axis : axes) {
        const int leader = axis.patches.front();
        if (profileOf(axisOf(scene.surfaces[leader]), scene.surfaces[sphere].origin).radius >
            farthest * scene.gate * scene.noise)
            continue;
        Clause clause = onAxis(scene, sphere, leader);
        auto admitted = [&](int i) {
            return scene.admits({clause.operands, [&](Operands s) { return clause.residuals(s)[i]; }}, 0);
        };
        if (!admitted(0) || !admitted(1)) continue;
        axis.patches.push_back(sphere);
        axis.clauses.push_back(std::move(clause));
    }
}

}  // namespace

Regularities findAlignedAxes(const Scene& scene) {
    Regularities found;
    for (int bearing = 0; bearing < int(scene.bearings.size()); ++bearing) {
        const std::vector<int> revolved = scene.revolvedOf(bearing);
        if (revolved.empty()) continue;
        const Vec3 u = perpendicular(scene.directionOf(bearing));
        const Vec3 v = cross(scene.directionOf(bearing), u);
        const Vec3& datum = scene.surfaces[revolved.front()].origin;
        std::vector<Feature> features;
        for (const int patch : revolved) {
            const Reading x = scene.read(offsetOf(patch, datum, u));
            const Reading y = scene.read(offsetOf(patch, datum, v));
            features.push_back(featureOf({x.value, y.value, 0}, std::max(scene.blurred(x), scene.blurred(y))));
        }
        for (const Cluster& cluster : clustersOf(features, scene.gate)) {
            Regularity& axis = found.emplace_back(Regularity{RegularityKind::Coaxial, {}, "on one axis"});
            for (const int member : cluster.members) axis.patches.push_back(revolved[member]);
            for (const auto [a, b] : cluster.links) axis.clauses.push_back(onAxis(scene, revolved[b], revolved[a]));
        }
    }
    for (int patch = 0; patch < scene.patchCount(); ++patch)
        if (scene.is(patch, SurfaceKind::Sphere)) addSphere(scene, patch, found);
    std::erase_if(found, [](const Regularity& axis) { return axis.clauses.empty(); });
    return found;
}

Regularities findAxisIntersections(const Scene& scene) {
    constexpr size_t mostBearings = 12;
    constexpr double leastSine = 0.05;  // Where nearly parallel axes cross is of no interest.
    std::vector<std::vector<int>> families;
    for (int bearing = 0; bearing < int(scene.bearings.size()) && families.size() < mostBearings; ++bearing)
        if (auto revolved = scene.revolvedOf(bearing); !revolved.empty()) families.push_back(std::move(revolved));
    Regularities found;
    for (size_t i = 0; i < families.size(); ++i) {
        for (size_t j = 0; j < i; ++j) {
            const int a = families[i].front();
            const int b = families[j].front();
            if (norm(cross(scene.surfaces[a].axis, scene.surfaces[b].axis)) < leastSine) continue;
            // Axes of two directions cross exactly if they are level along the direction that is square to both.
            std::vector<Measure> levels;
            for (const auto* family : {&families[i], &families[j]})
                for (const int patch : *family)
                    levels.push_back({{{patch, a, b},
                                       [datum = scene.surfaces[a].origin](Operands s) {
                                           return dot(s[0].origin - datum, unit(cross(s[1].axis, s[2].axis)));
                                       }},
                                      {patch}});
            for (Regularity& level :
                 groupEqual(scene, levels, RegularityKind::AxisIntersection, "with axes that cross")) {
                auto likeFirst = [&](int patch) {
                    return scene.bearingOf[patch] == scene.bearingOf[level.patches.front()];
                };
                if (std::ranges::all_of(level.patches, likeFirst)) continue;
                level.dimension = {};
                found.push_back(std::move(level));
            }
        }
    }
    return found;
}

}  // namespace brepair::regular

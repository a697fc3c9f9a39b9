#include "core/recognize/plain_threads.h"

#include <utility>

#include "core/recognize/helical_section.h"

namespace brepair {
namespace {

/// In radius and height.
Box reachOf(const Axis& axis, std::span<const Vec3> points) {
    Box reach;
    for (const Vec3& point : points) {
        const auto [radius, height] = profileOf(axis, point);
        reach.add(Vec3(radius, height, 0));
    }
    return reach;
}

/// Of the free-form faces that the screw sweeps, near its sharp edges.
Box reachOf(const Survey& survey, const Helices& family, const Segmentation& segmentation) {
    constexpr double usualLean = 0.05;
    Box edges;
    for (const Helices::Helix& helix : family.helices) edges.add(reachOf(family.screw.axis, helix.points));
    Box reach;
    for (const Region& region : segmentation.regions) {
        if (region.faceted || !region.surface.spline) continue;
        const auto along =
            std::ranges::count_if(region.triangles, [&](int t) { return leanOf(survey, family.screw, t) < usualLean; });
        const Box own = reachOf(family.screw.axis, survey.pointsOf(region.triangles));
        if (2 * along > std::ssize(region.triangles) && own.overlaps(edges.grown(family.screw.lead()))) reach.add(own);
    }
    return reach;
}

/// Flanks, crests, roots and run-outs; but not the chamfers and shoulders at which the thread ends.
std::vector<int> regionsWithin(const Survey& survey, const Axis& axis, const Box& reach,
                               const Segmentation& segmentation) {
    const Box room = reach.grown(segmentation.tolerance);
    std::vector<int> within;
    for (int r = 0; r < int(segmentation.regions.size()); ++r) {
        const Region& region = segmentation.regions[r];
        const Box own = reachOf(axis, survey.pointsOf(region.triangles));
        const bool turned = !region.faceted && !region.surface.spline &&
                            norm(cross(region.surface.axis, axis.direction)) < 0.1 * degree;
        if (own.empty() || !own.overlaps(room) || own.low.X() < room.low.X() || own.high.X() > room.high.X()) continue;
        if (turned ? region.surface.kind == SurfaceKind::Cylinder : room.squaredDistanceTo(own.centre()) == 0)
            within.push_back(r);
    }
    return within;
}

}  // namespace

std::vector<PlainThread> makeThreadsPlain(const Survey& survey, std::span<const Vec3> points, double deepest,
                                          Segmentation& segmentation) {
    std::vector<PlainThread> made;
    for (const Helices& family : screwsOf(survey, segmentation.tolerance)) {
        const Axis& axis = family.screw.axis;
        const Box reach = reachOf(survey, family, segmentation);
        const double depth = reach.high.X() - reach.low.X();
        if (reach.empty() || depth > deepest || !family.screw.isThreadAt(reach.high.X()) ||
            (!points.empty() && !reachOf(axis, points).overlaps(reach.grown(depth / 2))))
            continue;
        std::vector<int> regions = regionsWithin(survey, axis, reach, segmentation);
        if (regions.empty()) continue;
        Region plain{{SurfaceKind::Cylinder, axis.origin, axis.direction}, {}, segmentation.noise};
        plain.doubt = segmentation.noise;
        double outwards = 0;
        for (const int r : regions) {
            for (const int t : std::exchange(segmentation.regions[r].triangles, {})) {
                outwards += survey.areas[t] *
                            dot(survey.normals[t], across(survey.mesh.centroid(t) - axis.origin, axis.direction));
                segmentation.regionOf[plain.triangles.emplace_back(t)] = regions.front();
            }
        }
        plain.surface.hollow = outwards < 0;
        plain.surface.radius = (plain.surface.hollow ? reach.low : reach.high).X();
        // A flat crest is known better than the reach of the flanks.
        for (const int r : regions)
            if (const Surface& own = segmentation.regions[r].surface;
                own.kind == SurfaceKind::Cylinder &&
                std::abs(own.radius - plain.surface.radius) <= segmentation.tolerance)
                plain.surface = own;
        segmentation.regions[regions.front()] = std::move(plain);
        made.push_back({regions.front(), {regions.begin() + 1, regions.end()}, depth});
    }
    for (const PlainThread& thread : made) segmentation.tolerance = std::max(segmentation.tolerance, 3 * thread.depth);
    return made;
}

}  // namespace brepair

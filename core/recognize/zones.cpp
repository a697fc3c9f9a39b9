#include "core/recognize/zones.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/parallel.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/misfits.h"

namespace brepair {
namespace {

/// The smooth part of the border between two regions.
struct Joint {
    double length = 0;
    double kink = 0;                 ///< The mean angle between the two surfaces.
    double doubt = 0;                ///< How much of that noise can explain.
    std::array<double, 2> depths{};  ///< How far the triangles on either side reach from it.
};

using Joints = std::map<std::pair<int, int>, Joint>;

struct Standing {
    double area = 0;
    double perimeter = 0;
    double kinked = 0;          ///< The length of border that kinks slightly.
    double doubtful = 0;        ///< The part of that with an unproven region, or a mere band of a cone, beyond.
    double kinkSum = 0;         ///< The angle summed along it.
    double twinArea = 0;        ///< The largest neighbour across such a border that is nearly the same surface.
    bool evenlyMeshed = false;  ///< Across such a border its triangles are not much deeper than the neighbour's.
    bool band = false;          ///< Hardly a vertex is inside it.
    bool proven = false;        ///< Strong evidence at the mesh's own noise.
};

Joints jointsOf(const Survey& survey, const Segmentation& segmentation) {
    Joints joints;
    for (int h = 0; h < int(survey.twins.size()); ++h) {
        if (!survey.isSmooth(h)) continue;
        const int a = segmentation.regionOf[h / 3];
        const int b = segmentation.regionOf[survey.beyond(h)];
        if (a >= b) continue;
        const double length = survey.length(h) + 1e-30;
        Joint& joint = joints[{a, b}];
        joint.length += length;
        auto kinkAt = [&](const Vec3& point) {
            return angleBetween(footOn(segmentation.regions[a].surface, point).normal,
                                footOn(segmentation.regions[b].surface, point).normal);
        };
        joint.kink += length * std::min(kinkAt(survey.start(h)), kinkAt(survey.end(h)));
        joint.depths[0] += survey.areas[h / 3];
        joint.depths[1] += survey.areas[survey.beyond(h)];
        joint.doubt += length * std::min(survey.wobble(h / 3, segmentation.noise),
                                         survey.wobble(survey.beyond(h), segmentation.noise));
    }
    for (auto& [pair, joint] : joints) {
        joint.kink /= joint.length;
        joint.doubt /= joint.length;
    }
    return joints;
}

bool areTwins(const Surface& a, const Surface& b) {
    if (a.kind == SurfaceKind::Plane || b.kind == SurfaceKind::Plane || a.hollow != b.hollow) return false;
    return std::max(a.radius, b.radius) < 1.5 * std::min(a.radius, b.radius) || a.kind != SurfaceKind::Cylinder ||
           b.kind != SurfaceKind::Cylinder;
}

/// Over a few stations an extruded curve is as good as a circle, so it comes as a row of tangent cylinders, each
/// a little wider than the last. No designer draws more than a few.
std::vector<int> arcsOfSplines(const Segmentation& segmentation, const Joints& joints) {
    constexpr int fewestArcs = 6;
    const auto& regions = segmentation.regions;
    DisjointSets rows(regions.size());
    for (const auto& [pair, joint] : joints) {
        const Surface& a = regions[pair.first].surface;
        const Surface& b = regions[pair.second].surface;
        if (a.kind == SurfaceKind::Cylinder && b.kind == SurfaceKind::Cylinder && areTwins(a, b) &&
            joint.kink < degree && std::abs(a.radius - b.radius) > segmentation.tolerance &&
            norm(cross(a.axis, b.axis)) < degree)
            rows.unite(pair.first, pair.second);
    }
    std::vector<int> counts(regions.size());
    for (int r = 0; r < int(regions.size()); ++r) ++counts[rows.find(r)];
    return indicesWhere(int(regions.size()), [&](int r) { return counts[rows.find(r)] >= fewestArcs; });
}

}  // namespace

std::vector<Axis> axesNear(const Survey& survey, const Segmentation& segmentation, const std::vector<int>& cluster) {
    constexpr size_t most = 6;
    std::set<std::pair<size_t, int>, std::greater<>> near;
    for (const int r : cluster) {
        for (const int t : segmentation.regions[r].triangles) {
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                const int other = survey.beyond(h) < 0 ? r : segmentation.regionOf[survey.beyond(h)];
                if (segmentation.regions[other].surface.hasAxis())
                    near.emplace(segmentation.regions[other].triangles.size(), other);
            }
        }
    }
    std::vector<Axis> axes;
    for (const auto& [count, r] : near)
        if (axes.size() < most) axes.push_back(axisOf(segmentation.regions[r].surface));
    return axes;
}

std::vector<Zone> findZones(const Survey& survey, const Fineness& fineness, const Segmentation& segmentation) {
    const auto& regions = segmentation.regions;
    // With no certain curved face to show the exporter's limits, those of a coarse export are assumed.
    const bool known = fineness.step > 0;
    const double steepest = known ? std::clamp(2 * fineness.step, 20 * degree, maxSmoothBend) : maxSmoothBend;
    const double highestSag = known ? std::max(4 * fineness.sag, 4e-4 * survey.size) : 3e-3 * survey.size;

    std::vector<Standing> standings(regions.size());
    Marks scratch(survey.areas.size());
    for (size_t r = 0; r < regions.size(); ++r) {
        const std::vector<Vec3> points = survey.pointsOf(regions[r].triangles);
        const auto exact = std::ranges::count_if(
            points, [&](const Vec3& p) { return distance(regions[r].surface, p) <= segmentation.noise; });
        standings[r].proven =
            exact >= std::min(std::ssize(points), std::max<std::ptrdiff_t>(12, std::ssize(points) * 2 / 3)) &&
            evidenceFor(survey, regions[r], false, scratch).strong;
        standings[r].band = regions[r].triangles.size() < points.size() + 4;
        for (const int t : regions[r].triangles) {
            standings[r].area += survey.areas[t];
            for (int h = 3 * t; h < 3 * t + 3; ++h)
                if (survey.beyond(h) < 0 || segmentation.regionOf[survey.beyond(h)] != int(r))
                    standings[r].perimeter += survey.length(h);
        }
    }
    const Joints joints = jointsOf(survey, segmentation);
    // A facet leans from the surface by up to a step; a curved scrap follows it far better.
    auto isSlight = [&](const std::pair<int, int>& pair, const Joint& joint) {
        auto lean = [&](int r) { return regions[r].surface.kind == SurfaceKind::Plane ? steepest / 2 : 4 * degree; };
        return joint.kink <= lean(pair.first) + lean(pair.second);
    };
    for (const auto& [pair, joint] : joints) {
        const bool bothProven = standings[pair.first].proven && standings[pair.second].proven;
        if (!isSlight(pair, joint) || joint.kink <= (bothProven ? 3 : 1) * joint.doubt) continue;
        for (const auto& [own, other] : {pair, std::pair(pair.second, pair.first)}) {
            const size_t side = own == pair.first ? 0 : 1;
            standings[own].evenlyMeshed |= joint.depths[side] < 3 * joint.depths[1 - side];
            standings[own].kinked += joint.length;
            if (!standings[other].proven || (standings[other].band && regions[other].surface.kind == SurfaceKind::Cone))
                standings[own].doubtful += joint.length;
            standings[own].kinkSum += joint.length * joint.kink;
            if (areTwins(regions[own].surface, regions[other].surface))
                standings[own].twinArea = std::max(standings[own].twinArea, standings[other].area);
        }
    }
    auto isScrap = [&](int r) {
        const Standing& s = standings[r];
        if (s.kinked < 0.05 * s.perimeter || regions[r].cutAsPrism) return false;
        const bool rough = rmsDistance(regions[r].surface, survey.pointsOf(regions[r].triangles)) >
                           std::max(2e-6 * survey.size, segmentation.noise);
        const bool flat = regions[r].surface.kind == SurfaceKind::Plane;
        if (!flat && !s.proven && s.doubtful < 0.15 * s.perimeter) return false;
        if (rough && !s.proven) return true;
        if (!s.evenlyMeshed) return false;
        // A surface that bent as the kinks say would stand this high over the region.
        const double width = 2 * s.area / s.kinked;
        if (width * (s.kinkSum / s.kinked) / 8 > highestSag) return false;
        if (flat) return !s.proven || s.area < 30 * highestSag * highestSag;
        if (!s.proven) return true;
        return s.band && s.area < 3 * s.twinArea &&
               rmsDistance(regions[r].surface, survey.pointsOf(regions[r].triangles)) >
                   (regions[r].surface.kind == SurfaceKind::Cone ? 0 : 0.2 * segmentation.noise);
    };
    std::vector<bool> proven(regions.size());
    for (size_t r = 0; r < regions.size(); ++r) proven[r] = standings[r].proven;
    const std::vector<bool> misfit = findMisfits(survey, segmentation, proven);
    std::vector<bool> scrap(regions.size());
    for (int r = 0; r < int(regions.size()); ++r) scrap[r] = misfit[r] || isScrap(r);

    for (const int r : arcsOfSplines(segmentation, joints)) scrap[r] = true;

    // Specks within such an area belong to it, whatever they happen to fit.
    std::vector<double> amongScraps(regions.size());
    for (const auto& [pair, joint] : joints) {
        if (joint.kink > steepest) continue;
        if (scrap[pair.first]) amongScraps[pair.second] += joint.length;
        if (scrap[pair.second]) amongScraps[pair.first] += joint.length;
    }
    for (size_t r = 0; r < regions.size(); ++r) {
        const size_t count = regions[r].triangles.size();
        if (amongScraps[r] > (count == 1 ? 0.3 : count > 24 ? 2 : 0.9) * standings[r].perimeter) scrap[r] = true;
    }

    DisjointSets clusters(regions.size());
    for (const auto& [pair, joint] : joints)
        if (scrap[pair.first] && scrap[pair.second] && joint.kink <= steepest) clusters.unite(pair.first, pair.second);
    std::map<int, std::vector<int>> members;
    for (int r = 0; r < int(regions.size()); ++r)
        if (scrap[r]) members[clusters.find(r)].push_back(r);

    std::vector<Zone> zones;
    for (const auto& [first, cluster] : members) {
        // A few flats at shallow angles are design; so are a few proven cones. Anything else counts double.
        size_t signs = 0;
        for (const int r : cluster)
            signs += regions[r].surface.kind == SurfaceKind::Plane ? (regions[r].triangles.size() == 1 ? 2 : 1)
                     : standings[r].proven                         ? 1
                                                                   : 2;
        if (signs < (known ? 4 : 8) + size_t(cluster.size() > 2) &&
            std::ranges::none_of(cluster, [&](int r) { return misfit[r]; }))
            continue;
        Zone& zone = zones.emplace_back();
        zone.axes = axesNear(survey, segmentation, cluster);
        for (const int r : cluster) {
            zone.triangles.insert(zone.triangles.end(), regions[r].triangles.begin(), regions[r].triangles.end());
        }
    }
    return zones;
}

}  // namespace brepair

#include <algorithm>
#include <map>

#include "core/geometry/triangle.h"
#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;

/// Heights that an earlier layer has made equal agree to this, in mm.
constexpr double exact = 1e-8;

std::vector<Measure> planeLevels(const Scene& scene, int bearing) {
    const int leader = scene.bearings[bearing].leader();
    std::vector<Measure> levels;
    for (const int patch : scene.bearings[bearing].patches)
        if (scene.is(patch, Plane)) levels.push_back({heightOf(patch, leader, scene.surfaces[leader].origin), {patch}});
    return levels;
}

/// Whether two of some planes are the sides of a thin wall or slit: they face opposite ways, and their edges on a
/// common neighbour run alongside each other.
bool formWall(const Scene& scene, const std::vector<int>& planes) {
    const Vec3& front = scene.surfaces[planes.front()].axis;
    std::map<int, std::array<std::vector<const Layout::Border*>, 2>> edgesOn;
    for (const int plane : planes) {
        for (const int b : scene.bordersOf[plane]) {
            const Layout::Border& border = scene.layout->borders[b];
            edgesOn[border.left == plane ? border.right : border.left]
                   [dot(scene.surfaces[plane].axis, front) < 0 ? 1 : 0]
                       .push_back(&border);
        }
    }
    auto runsBeside = [&](const Layout::Border* a, const Layout::Border* b) {
        const Vec3 middle = (a->guide[(a->guide.size() - 1) / 2] + a->guide[a->guide.size() / 2]) / 2;
        for (size_t i = 1; i < b->guide.size(); ++i)
            if (distance(middle, nearestOnSegment(middle, b->guide[i - 1], b->guide[i])) < 2 * scene.gate * scene.noise)
                return true;
        return false;
    };
    for (const auto& [neighbour, sides] : edgesOn)
        for (const Layout::Border* a : sides[0])
            for (const Layout::Border* b : sides[1])
                if (runsBeside(a, b) || runsBeside(b, a)) return true;
    return false;
}

/// Clusters of equal heights. The two sides of a wall are never level, however thin it is.
Regularities groupLevels(const Scene& scene, const std::vector<Measure>& levels, RegularityKind kind,
                         const std::string& predicate) {
    Regularities found;
    for (Regularity& level : groupEqual(scene, levels, kind, predicate)) {
        std::vector<int> planes = level.patches;
        std::erase_if(planes, [&](int patch) { return !scene.is(patch, Plane); });
        if (planes.size() < 2 || !formWall(scene, planes)) {
            found.push_back(std::move(level));
            continue;
        }
        for (const double sense : {1.0, -1.0}) {
            std::vector<Measure> side = levels;
            std::erase_if(side, [&](const Measure& measure) {
                const int patch = measure.patches.front();
                return !std::ranges::binary_search(planes, patch) ||
                       sense * dot(scene.surfaces[patch].axis, scene.surfaces[planes.front()].axis) < 0;
            });
            std::ranges::move(groupEqual(scene, side, kind, predicate), std::back_inserter(found));
        }
    }
    std::erase_if(found, [](const Regularity& level) { return level.clauses.empty(); });
    for (Regularity& level : found) level.dimension = {};
    return found;
}

/// Runs of four or more planes that face the same way, each as far from the next.
void findSpacing(const Scene& scene, int bearing, double sense, Regularities& found) {
    const Vec3 way = scene.directionOf(bearing) * sense;
    auto height = [&](int patch) { return dot(scene.surfaces[patch].origin, way); };
    std::vector<int> planes;
    for (const int patch : scene.bearings[bearing].patches)
        if (scene.is(patch, Plane) && dot(scene.surfaces[patch].axis, way) > 0) planes.push_back(patch);
    std::ranges::stable_sort(planes, {}, height);
    planes.erase(std::unique(planes.begin(), planes.end(), [&](int a, int b) { return height(b) - height(a) < exact; }),
                 planes.end());
    for (size_t first = 0; first + 3 < planes.size();) {
        Regularity run{RegularityKind::Spacing, {planes[first], planes[first + 1]}, "evenly spaced, {} apart"};
        run.dimension = {run.patches, [](Operands s) { return dot(s[1].origin - s[0].origin, s[0].axis); }};
        for (size_t i = first + 2; i < planes.size(); ++i) {
            const Quantity bend{{planes[i - 2], planes[i - 1], planes[i]},
                                [](Operands s) { return dot(s[0].origin + s[2].origin - s[1].origin * 2, s[0].axis); }};
            if (!scene.admits(bend, 0)) break;
            run.patches.push_back(planes[i]);
            run.clauses.push_back(fixedAt(bend, 0, scene.size));
        }
        first += run.patches.size() - 1;
        if (run.patches.size() >= 4) found.push_back(std::move(run));
    }
}

}  // namespace

Regularities findCoplanarFaces(const Scene& scene) {
    Regularities found;
    for (int bearing = 0; bearing < int(scene.bearings.size()); ++bearing)
        std::ranges::move(groupLevels(scene, planeLevels(scene, bearing), RegularityKind::Coplanar, "in one plane"),
                          std::back_inserter(found));
    return found;
}

Regularities findEqualPositions(const Scene& scene) {
    std::vector<int> rooted;
    std::vector<Feature> features;
    for (int patch = 0; patch < scene.patchCount(); ++patch) {
        if (!scene.is(patch, Sphere) && !scene.is(patch, Torus) && !scene.is(patch, Cone)) continue;
        double spread = 0;
        for (int axis = 0; axis < 3; ++axis)
            spread = std::max(
                spread,
                scene.blurred(scene.read({{patch}, [axis](Operands s) { return coordinate(rootOf(s[0]), axis); }})));
        // The apex of a slender cone could be anywhere.
        if (spread > scene.gate * scene.noise) continue;
        rooted.push_back(patch);
        features.push_back(featureOf(rootOf(scene.surfaces[patch]), spread));
    }
    Regularities found;
    for (const Cluster& cluster : clustersOf(features, scene.gate)) {
        if (cluster.links.empty()) continue;
        Regularity& centre = found.emplace_back(Regularity{RegularityKind::EqualPosition, {}, "with one centre"});
        for (const int member : cluster.members) centre.patches.push_back(rooted[member]);
        for (const auto [a, b] : cluster.links)
            centre.clauses.push_back({{rooted[a], rooted[b]}, 3, [](Operands s) {
                                          const Vec3 gap = rootOf(s[0]) - rootOf(s[1]);
                                          return Clause::Residuals{gap.X(), gap.Y(), gap.Z()};
                                      }});
    }
    return found;
}

Regularities findLevels(const Scene& scene) {
    Regularities found;
    for (const int bearing : scene.mainBearings()) {
        const int leader = scene.bearings[bearing].leader();
        std::vector<Measure> levels = planeLevels(scene, bearing);
        for (int patch = 0; patch < scene.patchCount(); ++patch) {
            const Surface& surface = scene.surfaces[patch];
            const bool lying = surface.hasAxis() && std::abs(dot(surface.axis, scene.directionOf(bearing))) < exact;
            if (scene.active[patch] && (lying || surface.kind == Sphere || surface.kind == Torus))
                levels.push_back({heightOf(patch, leader, scene.surfaces[leader].origin), {patch}});
        }
        for (Regularity& level : groupLevels(scene, levels, RegularityKind::Level, "level along a main direction")) {
            if (std::ranges::all_of(level.patches, [&](int patch) { return scene.is(patch, Plane); })) continue;
            level.references = {leader};
            found.push_back(std::move(level));
        }
        for (const double sense : {1.0, -1.0}) findSpacing(scene, bearing, sense, found);
    }
    return found;
}

}  // namespace brepair::regular

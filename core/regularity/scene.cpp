#include "core/regularity/scene.h"

#include <algorithm>

namespace brepair::regular {

double Scene::blurred(const Reading& reading, bool angular) const {
    // Errors of neighbouring faces are never wholly independent, so pooling them gains no more than this.
    constexpr double leastShare = 0.03;
    return std::hypot(reading.spread, leastShare * noise / (angular ? size : 1));
}

bool Scene::admits(const Quantity& quantity, double value) const {
    const Reading reading = read(quantity);
    return std::abs(reading.value - value) <= gate * blurred(reading, quantity.angular);
}

std::vector<int> Scene::neighboursOf(int patch) const {
    std::vector<int> neighbours;
    for (const int b : bordersOf[patch]) {
        const Layout::Border& border = layout->borders[b];
        const int other = border.left == patch ? border.right : border.left;
        if (other != Layout::none && active[other]) neighbours.push_back(other);
    }
    makeSet(neighbours);
    return neighbours;
}

std::vector<int> Scene::revolvedOf(int bearing) const {
    std::vector<int> revolved;
    for (const int patch : bearings[bearing].patches)
        if (surfaces[patch].hasAxis()) revolved.push_back(patch);
    return revolved;
}

std::vector<int> Scene::mainBearings() const {
    constexpr double exact = 1e-9;
    std::vector<int> main;
    for (int b = 0; b < int(bearings.size()) && main.size() < 3; ++b)
        if (std::ranges::all_of(main, [&](int m) { return std::abs(dot(directionOf(m), directionOf(b))) < exact; }))
            main.push_back(b);
    return main;
}

Regularities groupEqual(const Scene& scene, const std::vector<Measure>& measures, RegularityKind kind,
                        const std::string& predicate) {
    std::vector<Feature> features;
    for (const Measure& measure : measures) {
        const Reading reading = scene.read(measure.quantity);
        features.push_back(featureOf({reading.value, 0, 0}, scene.blurred(reading, measure.quantity.angular)));
    }
    Regularities found;
    for (const Cluster& cluster : clustersOf(features, scene.gate)) {
        Regularity& group =
            found.emplace_back(Regularity{kind, {}, predicate, {}, measures[cluster.members.front()].quantity});
        for (const int member : cluster.members)
            group.patches.insert(group.patches.end(), measures[member].patches.begin(), measures[member].patches.end());
        makeSet(group.patches);
        for (const auto [a, b] : cluster.links)
            group.clauses.push_back(proportional(measures[a].quantity, measures[b].quantity, 1, scene.size));
    }
    return found;
}

Vec3 rootOf(const Surface& surface) { return surface.kind == SurfaceKind::Cone ? surface.apex() : surface.origin; }

bool fixCorner(const Surface& a, const Surface& b, const Surface& c) {
    constexpr double leastVolume = 0.05;  // Of the three normals.
    return std::abs(dot(a.axis, cross(b.axis, c.axis))) >= leastVolume;
}

Vec3 cornerOf(const Surface& a, const Surface& b, const Surface& c) {
    const Vec3 sum = cross(c.axis, a.axis) * dot(b.origin - a.origin, b.axis) +
                     cross(a.axis, b.axis) * dot(c.origin - a.origin, c.axis);
    return a.origin + sum / dot(a.axis, cross(b.axis, c.axis));
}

Quantity heightOf(int patch, int along, const Vec3& datum) {
    return {{patch, along}, [datum](Operands s) { return dot(s[0].origin - datum, s[1].axis); }};
}

Clause onAxis(const Scene& scene, int patch, int axis) {
    const Vec3 u = perpendicular(scene.surfaces[axis].axis);
    return {{patch, axis}, 2, [u, v = cross(scene.surfaces[axis].axis, u)](Operands s) {
                const Vec3 offset = across(s[0].origin - s[1].origin, s[1].axis);
                return Clause::Residuals{dot(offset, u), dot(offset, v)};
            }};
}

}  // namespace brepair::regular

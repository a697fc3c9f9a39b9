#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/regularity/detectors.h"
#include "core/regularity/fractions.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;

/// Lengths and cosines that an earlier layer has made equal agree to this.
constexpr double exact = 1e-8;

std::vector<Measure> radiiOf(const Scene& scene) {
    std::vector<Measure> radii;
    for (int patch = 0; patch < scene.patchCount(); ++patch)
        if (scene.is(patch, Cylinder) || scene.is(patch, Sphere) || scene.is(patch, Torus))
            radii.push_back({{{patch}, [](Operands s) { return s[0].radius; }}, {patch}});
    return radii;
}

std::vector<Measure> coneAnglesOf(const Scene& scene) {
    std::vector<Measure> angles;
    for (int patch = 0; patch < scene.patchCount(); ++patch)
        if (scene.is(patch, Cone))
            angles.push_back({{{patch}, [](Operands s) { return std::abs(s[0].halfAngle); }, true}, {patch}});
    return angles;
}

/// The distance from a plane to the origin of another surface.
Measure distanceOf(const Scene& scene, int plane, int other) {
    const double sense = footOn(scene.surfaces[plane], scene.surfaces[other].origin).height < 0 ? -1 : 1;
    return {{{plane, other}, [sense](Operands s) { return sense * dot(s[1].origin - s[0].origin, s[0].axis); }},
            {plane, other}};
}

/// Between each two successive parallel planes around one face: the lengths of its edges, or the depth of a hole.
void addSpans(const Scene& scene, std::vector<Measure>& lengths) {
    std::set<std::pair<int, int>> seen;
    for (int patch = 0; patch < scene.patchCount(); ++patch) {
        std::map<int, std::vector<std::pair<double, int>>> byBearing;
        for (const int other : scene.neighboursOf(patch))
            if (scene.is(other, Plane))
                byBearing[scene.bearingOf[other]].emplace_back(
                    dot(scene.surfaces[other].origin, scene.directionOf(scene.bearingOf[other])), other);
        for (auto& [bearing, planes] : byBearing) {
            std::ranges::sort(planes);
            for (size_t i = 1; i < planes.size(); ++i)
                if (planes[i].first - planes[i - 1].first > exact &&
                    seen.emplace(planes[i - 1].second, planes[i].second).second)
                    lengths.push_back(distanceOf(scene, planes[i - 1].second, planes[i].second));
        }
    }
}

/// The extent of the part along a main direction, and the distance of each cylinder from the nearer end of it.
void addOffsets(const Scene& scene, int bearing, std::vector<Measure>& lengths) {
    auto height = [&](int patch) { return dot(scene.surfaces[patch].origin, scene.directionOf(bearing)); };
    std::vector<int> planes = scene.bearings[bearing].patches;
    std::erase_if(planes, [&](int patch) { return !scene.is(patch, Plane); });
    if (planes.empty()) return;
    const auto [low, high] = std::ranges::minmax(planes, {}, height);
    if (height(high) - height(low) > exact) lengths.push_back(distanceOf(scene, low, high));
    std::set<long> levels;
    for (int patch = 0; patch < scene.patchCount(); ++patch) {
        if (!scene.is(patch, Cylinder) || std::abs(dot(scene.surfaces[patch].axis, scene.directionOf(bearing))) > exact)
            continue;
        if (std::ranges::any_of(scene.bordersOf[patch], [&](int b) { return bool(scene.tangent[b]); })) continue;
        const int end = height(patch) - height(low) <= height(high) - height(patch) + exact ? low : high;
        if (std::abs(height(patch) - height(end)) > exact &&
            levels.insert(std::lround(height(patch) / (100 * exact))).second)
            lengths.push_back(distanceOf(scene, end, patch));
    }
}

/// The radii of the circles in which cones meet planes, and those of tori about their axis.
std::vector<Measure> circlesOf(const Scene& scene) {
    std::vector<Measure> circles;
    for (int patch = 0; patch < scene.patchCount(); ++patch) {
        if (scene.is(patch, Torus)) {
            for (const double side : {0.0, 1.0, -1.0})
                if (scene.surfaces[patch].majorRadius + side * scene.surfaces[patch].radius > scene.gate * scene.noise)
                    circles.push_back(
                        {{{patch}, [side](Operands s) { return s[0].majorRadius + side * s[0].radius; }}, {patch}});
        }
        if (!scene.is(patch, Cone)) continue;
        for (const int plane : scene.neighboursOf(patch))
            if (scene.is(plane, Plane) && scene.bearingOf[plane] == scene.bearingOf[patch])
                circles.push_back({{{patch, plane},
                                    [](Operands s) {
                                        return s[0].radius +
                                               std::tan(s[0].halfAngle) * dot(s[1].origin - s[0].origin, s[0].axis);
                                    }},
                                   {patch}});
    }
    std::erase_if(circles, [&](const Measure& circle) { return scene.read(circle.quantity).spread == 0; });
    return circles;
}

void addRatios(const Scene& scene, bool angular, Regularities& found) {
    constexpr int largestTerm = 5;
    constexpr size_t mostCompared = 40;
    std::vector<Measure> measures = scene.dimensions;
    std::erase_if(measures, [&](const Measure& measure) { return measure.quantity.angular != angular; });
    // A slope may have been drawn from either of two square directions.
    for (size_t i = 0, count = angular ? measures.size() : 0; i < count; ++i) {
        Measure rest = measures[i];
        rest.quantity.of = [of = rest.quantity.of](Operands s) { return pi / 2 - of(s); };
        if (const Reading reading = scene.read(rest.quantity); reading.value > 0 && reading.spread > 0)
            measures.push_back(std::move(rest));
    }
    Regularities groups = groupEqual(scene, measures, RegularityKind::Ratio, "");
    const auto fixed = std::stable_partition(
        groups.begin(), groups.end(), [&](const Regularity& group) { return scene.read(group.dimension).spread > 0; });
    const size_t loose = std::min(size_t(fixed - groups.begin()), mostCompared);
    if (loose == 0) return;
    if (groups.size() > mostCompared) groups.resize(mostCompared);
    // A ratio that is known less well than this is near some fraction by chance, in one pair if not in another.
    const double widestDoubt = std::min(0.005, 0.05 / double(loose * groups.size()));
    std::vector<Reading> readings;
    for (const Regularity& group : groups) readings.push_back(scene.read(group.dimension));
    for (size_t i = 0; i < groups.size(); ++i) {
        for (size_t j = 0; j < groups.size(); ++j) {
            const Reading& a = readings[i];
            const Reading& b = readings[j];
            const double ratio = a.value / b.value;
            const double doubt = scene.gate * std::hypot(a.spread, ratio * b.spread) / b.value;
            if (!(b.value > 0 && ratio > 1) || doubt == 0 || doubt > widestDoubt) continue;
            const auto fractions = simpleFractions(ratio, doubt, largestTerm);
            if (fractions.empty() || fractions.front().numerator > largestTerm) continue;
            const Fraction& f = fractions.front();
            Regularity& related = found.emplace_back(Regularity{
                RegularityKind::Ratio,
                groups[i].patches,
                fmt::format("with {} in the ratio {}:{}", angular ? "angles" : "lengths", f.numerator, f.denominator),
                {proportional(groups[i].dimension, groups[j].dimension, f.value(), scene.size)}});
            related.patches.insert(related.patches.end(), groups[j].patches.begin(), groups[j].patches.end());
            related.quality = 1.0 / double(f.denominator);
        }
    }
}

}  // namespace

Regularities findRadii(const Scene& scene) {
    Regularities found = groupEqual(scene, radiiOf(scene), RegularityKind::Radius, "");
    std::ranges::move(groupEqual(scene, coneAnglesOf(scene), RegularityKind::ConeAngle, "at {} to the axis"),
                      std::back_inserter(found));
    return found;
}

Regularities findLengths(const Scene& scene) {
    std::vector<Measure> lengths;
    addSpans(scene, lengths);
    for (const int bearing : scene.mainBearings()) addOffsets(scene, bearing, lengths);
    Regularities found = groupEqual(scene, lengths, RegularityKind::Length, "{} apart");
    std::ranges::move(groupEqual(scene, circlesOf(scene), RegularityKind::Length, "with a circle of R{}"),
                      std::back_inserter(found));
    return found;
}

Regularities findRatios(const Scene& scene) {
    Regularities found;
    for (const bool angular : {false, true}) addRatios(scene, angular, found);
    return found;
}

}  // namespace brepair::regular

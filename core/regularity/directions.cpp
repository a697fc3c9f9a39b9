#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/regularity/cones.h"
#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

using enum RegularityKind;

/// So many of the best-known bearings are compared with all others; the rest only with their neighbours.
constexpr int mostPoles = 32;

/// No noise is believed to turn a face further, which spares reading the spread of most pairs.
constexpr double widestTurn = 12 * degree;

/// Angles that an earlier layer has imposed hold to this, in radians.
constexpr double exact = 1e-9;

/// The finest even spacing that is looked for, in parts of a turn.
constexpr int mostSectors = 72;

std::vector<int> patchesOf(const Scene& scene, const std::vector<int>& bearings) {
    std::vector<int> patches;
    for (const int b : bearings)
        patches.insert(patches.end(), scene.bearings[b].patches.begin(), scene.bearings[b].patches.end());
    return patches;
}

/// The cosine between two bearings, which near 0 is their angle from square.
Quantity skewOf(const Scene& scene, int a, int b) {
    return {{scene.leaderOf(a), scene.leaderOf(b)}, [](Operands s) { return dot(s[0].axis, s[1].axis); }, true};
}

/// The acute angle between a heading and a bearing.
Quantity angleOf(const Scene& scene, const Heading& pole, int bearing) {
    const double sense = dot(pole.now, scene.directionOf(bearing)) < 0 ? -1 : 1;
    return angleFrom(scene, pole, {bearing},
                     [sense](const Vec3& axis, Operands s) { return angleBetween(axis, s[0].axis * sense); });
}

/// The angle about `pole` from one bearing to another, less the nearest multiple of `step`.
Quantity azimuthOf(const Scene& scene, const Heading& pole, int from, int to, double step) {
    return angleFrom(scene, pole, {from, to}, [step](const Vec3& axis, Operands s) {
        const Vec3 a = across(s[0].axis, axis);
        const Vec3 b = across(s[1].axis, axis);
        return std::remainder(std::atan2(dot(cross(a, b), axis), dot(a, b)), step);
    });
}

/// Whether `quantity` is a multiple of `step`, and known well enough for that to be more than chance.
/// \param chance the highest share of arbitrary values that may pass as well.
bool isTellinglyZero(const Scene& scene, const Quantity& quantity, double step, double chance) {
    const Reading reading = scene.read(quantity);
    const double spread = scene.blurred(reading, true);
    return std::abs(reading.value) <= scene.gate * spread &&
           2 * std::max(spread, std::abs(reading.value)) <= chance * step;
}

std::set<std::pair<int, int>> adjacentBearings(const Scene& scene) {
    std::set<std::pair<int, int>> pairs;
    for (const Layout::Border& border : scene.layout->borders) {
        if (border.right == Layout::none) continue;
        const auto [a, b] = std::minmax(scene.bearingOf[border.left], scene.bearingOf[border.right]);
        if (a != Layout::none && a != b) pairs.emplace(a, b);
    }
    return pairs;
}

/// For each bearing, the less well known ones that may be square to it.
std::vector<std::set<int>> squareBearings(const Scene& scene) {
    const int count = int(scene.bearings.size());
    std::vector<std::set<int>> square(count);
    auto test = [&](int a, int b, double chance) {
        if (std::abs(dot(scene.directionOf(a), scene.directionOf(b))) < widestTurn &&
            isTellinglyZero(scene, skewOf(scene, a, b), pi / 2, chance))
            square[a].insert(b);
    };
    // Nearly everything is square to a main direction or to a neighbour; of other pairs, few are.
    constexpr int mainPoles = 3;
    constexpr double expected = 0.3;
    constexpr double unexpected = 0.01;
    for (int a = 0; a < std::min(count, mostPoles); ++a)
        for (int b = a + 1; b < count; ++b) test(a, b, a < mainPoles ? expected : unexpected);
    for (const auto& [a, b] : adjacentBearings(scene)) test(a, b, expected);
    return square;
}

/// Bearings that are evenly spread about `pole`, which are taken out of `ring`.
std::optional<Regularity> takeEvenSpread(const Scene& scene, const Heading& pole, std::vector<int>& ring,
                                         RegularityKind kind) {
    const bool planar = kind == PlanarSymmetry;
    const Vec3& axis = pole.now;
    auto leaning = [&](int b) {
        return unit(across(scene.directionOf(b), axis)) * (!planar && dot(scene.directionOf(b), axis) < 0 ? -1 : 1);
    };
    const int from = ring.front();
    const double period = planar ? pi : 2 * pi;
    std::vector<double> azimuths;
    std::vector<double> spreads;
    for (const int b : ring) {
        azimuths.push_back(std::atan2(dot(cross(leaning(from), leaning(b)), axis), dot(leaning(from), leaning(b))));
        spreads.push_back(scene.blurred(scene.read(azimuthOf(scene, pole, from, b, pi * (1 + exact) / 7)), true));
    }
    std::vector<int> best;
    int sectors = 0;
    for (int n = 3; n <= std::max(mostSectors, int(ring.size())); ++n) {
        std::vector<int> members;
        std::set<long> places;
        for (size_t i = 0; i < ring.size(); ++i) {
            const double reach = scene.gate * spreads[i];
            if (std::abs(std::remainder(azimuths[i], period / n)) > reach || 4 * reach > period / n) continue;
            if (places.insert((std::lround(azimuths[i] / (period / n)) + 2L * n) % n).second)
                members.push_back(ring[i]);
        }
        // Three quarters of the places must be taken, or any set of round angles would pass.
        if (members.size() > std::max<size_t>(best.size(), 2) && 4 * int(members.size()) >= 3 * n) {
            best = members;
            sectors = n;
        }
    }
    if (best.empty()) return {};
    Regularity spread{kind, patchesOf(scene, best),
                      fmt::format("at multiples of {:.6g}° about one axis", period / sectors / degree)};
    spread.references = pole.operands;
    spread.quality = double(best.size()) / sectors;
    // A direction that is stored the other way round is half a turn on, which an odd count of sectors does not hide.
    const double step = !planar && sectors % 2 == 1 ? pi / sectors : period / sectors;
    for (const int b : best)
        if (b != from) spread.clauses.push_back(fixedAt(azimuthOf(scene, pole, from, b, step), 0, scene.size));
    std::erase_if(ring, [&](int b) { return b != from && std::ranges::find(best, b) != best.end(); });
    return spread;
}

/// Equal and special angles from `reference` to each of `others`.
Regularities anglesFrom(const Scene& scene, const Heading& reference, const std::vector<int>& others,
                        RegularityKind kind) {
    std::vector<Measure> measures;
    for (const int b : others)
        if (angleBetween(reference.now, scene.directionOf(b)) > exact)
            measures.push_back({angleOf(scene, reference, b), scene.bearings[b].patches});
    Regularities found =
        groupEqual(scene, measures, kind,
                   kind == Angle ? "pointing {} away from a main direction" : "pointing {} away from one axis");
    for (Regularity& angle : found) angle.references = reference.operands;
    return found;
}

/// The directions that are square to `pole`: first their even spread, then the angles of the rest.
void findAnglesInPlane(const Scene& scene, int pole, std::vector<int> ring, std::vector<bool>& settled,
                       Regularities& found) {
    const std::vector<int> all = ring;
    if (ring.size() < 2 || std::ranges::all_of(ring, [&](int b) { return bool(settled[b]); })) return;
    if (auto spread = takeEvenSpread(scene, along(scene, pole), ring, PlanarSymmetry))
        found.push_back(std::move(*spread));
    const int reference = ring.front();
    std::erase_if(ring, [&](int b) {
        return b == reference || settled[b] ||
               std::abs(dot(scene.directionOf(b), scene.directionOf(reference))) < exact;
    });
    std::ranges::move(anglesFrom(scene, along(scene, reference), ring, Angle), std::back_inserter(found));
    for (const int b : all) settled[b] = true;
}

/// The directions that lean from `pole`: cones of equal angle, and the even spread on each.
void findAnglesOnCones(const Scene& scene, const Heading& pole, const std::vector<int>& leaning, Regularities& found) {
    for (Regularity& cone : anglesFrom(scene, pole, leaning, DirectionCone)) {
        std::vector<int> ring;
        for (const int patch : cone.patches) ring.push_back(scene.bearingOf[patch]);
        makeSet(ring);
        found.push_back(std::move(cone));
        if (ring.size() < 3) continue;
        if (auto spread = takeEvenSpread(scene, pole, ring, ConicalSymmetry)) found.push_back(std::move(*spread));
    }
}

/// The cones about any other axis than that of the `known` ones.
void findOtherCones(const Scene& scene, const Regularities& known, Regularities& found) {
    const std::vector<int> main = scene.mainBearings();
    std::vector<int> others;
    for (int b = 0; b < int(scene.bearings.size()); ++b)
        if (std::ranges::count(main, b) == 0) others.push_back(b);
    for (const DirectionRing& ring : searchCones(scene, others)) {
        auto holdsRing = [&](const Regularity& cone) {
            return cone.kind == DirectionCone && std::ranges::all_of(ring.bearings, [&](int b) {
                       return std::ranges::binary_search(cone.patches, scene.leaderOf(b));
                   });
        };
        if (std::ranges::none_of(known, holdsRing)) findAnglesOnCones(scene, ring.axis, ring.bearings, found);
    }
}

/// Three directions in one plane, among neighbours: the sides of a prism with slanted ends, or a wall and its chamfer.
void findFreeDirectionPlanes(const Scene& scene, Regularities& found) {
    constexpr size_t mostNeighbours = 12;
    constexpr double chance = 0.02;
    constexpr double leastSine = 0.05;  // Nearly parallel directions lie in a plane with any third.
    std::vector<std::vector<int>> around(scene.bearings.size());
    for (const auto& [a, b] : adjacentBearings(scene)) {
        around[a].push_back(b);
        around[b].push_back(a);
    }
    std::set<std::vector<int>> seen;
    for (int b = 0; b < int(around.size()); ++b) {
        const size_t count = std::min(around[b].size(), mostNeighbours);
        for (size_t i = 0; i < count; ++i) {
            for (size_t j = 0; j < i; ++j) {
                std::vector<int> triple{b, around[b][i], around[b][j]};
                makeSet(triple);
                const Vec3 normal = cross(scene.directionOf(triple[0]), scene.directionOf(triple[1]));
                const double off = std::abs(dot(unit(normal), scene.directionOf(triple[2])));
                if (norm(normal) < leastSine || off > widestTurn || off < exact || !seen.insert(triple).second)
                    continue;
                const Quantity lift{{scene.leaderOf(triple[0]), scene.leaderOf(triple[1]), scene.leaderOf(triple[2])},
                                    [](Operands s) { return dot(unit(cross(s[0].axis, s[1].axis)), s[2].axis); },
                                    true};
                if (isTellinglyZero(scene, lift, pi / 2, chance))
                    found.push_back({DirectionPlane,
                                     patchesOf(scene, triple),
                                     "square to one direction",
                                     {fixedAt(lift, 0, scene.size)}});
            }
        }
    }
}

}  // namespace

Regularities findSquareDirections(const Scene& scene) {
    std::vector<std::set<int>> square = squareBearings(scene);
    auto squared = [&](int a, int b) { return fixedAt(skewOf(scene, a, b), 0, scene.size); };
    Regularities found;
    std::set<std::pair<int, int>> inSystem;
    for (int a = 0; a < int(square.size()); ++a) {
        for (const int b : square[a]) {
            const auto c = std::ranges::find_if(square[b], [&](int third) { return square[a].contains(third); });
            if (c == square[b].end() || inSystem.contains({a, b})) continue;
            found.push_back({OrthogonalSystem,
                             patchesOf(scene, {a, b, *c}),
                             "in three directions square to each other",
                             {squared(a, b), squared(a, *c), squared(b, *c)}});
            inSystem.insert({{a, b}, {a, *c}, {b, *c}});
        }
    }
    for (int pole = 0; pole < int(square.size()); ++pole) {
        std::erase_if(square[pole], [&](int b) { return inSystem.contains({pole, b}); });
        if (square[pole].empty()) continue;
        Regularity plane{DirectionPlane, patchesOf(scene, {square[pole].begin(), square[pole].end()}),
                         "square to one direction"};
        plane.references = {scene.leaderOf(pole)};
        for (const int b : square[pole]) plane.clauses.push_back(squared(pole, b));
        found.push_back(std::move(plane));
    }
    return found;
}

Regularities findAngles(const Scene& scene) {
    const int count = int(scene.bearings.size());
    Regularities found;
    if (count < 2) return found;
    std::vector<bool> settled(count);
    for (const int b : scene.mainBearings()) settled[b] = true;
    for (int pole = 0; pole < std::min(count, mostPoles); ++pole) {
        std::vector<int> ring;
        for (int b = 0; b < count; ++b)
            if (std::abs(dot(scene.directionOf(pole), scene.directionOf(b))) < exact) ring.push_back(b);
        findAnglesInPlane(scene, pole, ring, settled, found);
    }
    std::vector<int> leaning;
    for (int b = 1; b < count; ++b)
        if (!settled[b]) leaning.push_back(b);
    // Each of the rest is measured from the main direction about which most of them lean alike.
    Regularities best;
    int fewest = count;
    for (const int pole : scene.mainBearings()) {
        Regularities cones;
        findAnglesOnCones(scene, along(scene, pole), leaning, cones);
        const int distinct = int(std::ranges::count(cones, DirectionCone, &Regularity::kind));
        if (distinct < std::exchange(fewest, std::min(fewest, distinct))) best = std::move(cones);
    }
    findOtherCones(scene, best, found);
    std::ranges::move(best, std::back_inserter(found));
    findFreeDirectionPlanes(scene, found);
    return found;
}

Regularities findUpright(const Scene& scene) {
    Regularity upright{Upright, {}, "along the coordinate axes"};
    for (const int bearing : scene.mainBearings()) {
        const int leader = scene.leaderOf(bearing);
        std::vector<Clause> clauses;
        for (int axis = 0; axis < 3; ++axis) {
            const Quantity part{{leader}, [axis](Operands s) { return coordinate(s[0].axis, axis); }, true};
            if (scene.admits(part, 0)) clauses.push_back(fixedAt(part, 0, scene.size));
        }
        if (clauses.size() != 2) continue;
        std::ranges::move(clauses, std::back_inserter(upright.clauses));
        std::ranges::copy(scene.bearings[bearing].patches, std::back_inserter(upright.patches));
    }
    return upright.clauses.empty() ? Regularities{} : Regularities{upright};
}

}  // namespace brepair::regular

#include <algorithm>
#include <set>

#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

/// Cosines that an earlier layer has made 0 are so to this.
constexpr double exact = 1e-9;

/// For each junction, its three planes; nothing where others meet, or three that fix no point. The
/// corners of a face with an edge that the noise could hide are left out too, since making them equal would crush it.
std::vector<std::vector<int>> planesAtJunctions(const Scene& scene) {
    std::vector<std::vector<int>> planes(scene.layout->junctions.size());
    std::set<int> frail;
    for (const Layout::Border& border : scene.layout->borders) {
        if (border.from == Layout::none) continue;
        for (const int end : {border.from, border.to})
            planes[end].insert(planes[end].end(), {border.left, border.right});
        if (border.from != border.to &&
            distance(border.guide.front(), border.guide.back()) < 2 * scene.gate * scene.noise)
            frail.insert({border.left, border.right});
    }
    auto serves = [&](int patch) { return scene.is(patch, SurfaceKind::Plane) && !frail.contains(patch); };
    for (std::vector<int>& own : planes) {
        makeSet(own);
        if (own.size() != 3 || !std::ranges::all_of(own, serves) ||
            !fixCorner(scene.surfaces[own[0]], scene.surfaces[own[1]], scene.surfaces[own[2]]))
            own.clear();
    }
    return planes;
}

bool isFree(const Scene& scene, const Quantity& quantity) { return scene.read(quantity).spread > 0; }

/// Many edges and corners are tied to each other by the faces that they share, which is not worth a word.
Regularities groupUntied(const Scene& scene, const std::vector<Measure>& measures, RegularityKind kind,
                         const std::string& predicate) {
    Regularities groups = groupEqual(scene, measures, kind, predicate);
    for (Regularity& group : groups)
        std::erase_if(group.clauses, [&](const Clause& clause) {
            return !isFree(scene, {clause.operands, [&](Operands s) { return clause.residuals(s)[0]; }});
        });
    return groups;
}

}  // namespace

Regularities findStraightEdges(const Scene& scene) {
    const std::vector<std::vector<int>> planes = planesAtJunctions(scene);
    std::vector<Measure> lengths;
    for (const Layout::Border& border : scene.layout->borders) {
        if (border.from == border.to || planes[border.from].empty() || planes[border.to].empty()) continue;
        auto endAt = [&](int junction) {
            return *std::ranges::find_if(planes[junction],
                                         [&](int p) { return p != border.left && p != border.right; });
        };
        const int first = endAt(border.from);
        const int last = endAt(border.to);
        // Between parallel planes, their distance has had its turn.
        if (scene.bearingOf[first] == scene.bearingOf[last]) continue;
        const Quantity length{{border.left, border.right, first, last}, [](Operands s) {
                                  return distance(cornerOf(s[0], s[1], s[2]), cornerOf(s[0], s[1], s[3]));
                              }};
        if (isFree(scene, length)) lengths.push_back({length, {border.left, border.right}});
    }
    Regularities found = groupUntied(scene, lengths, RegularityKind::Length, "with an edge {} long");
    // Most such lengths only follow from other dimensions.
    constexpr double typedShare = 0.1;
    for (Regularity& length : found) length.typed = typedShare;
    return found;
}

Regularities findLevelVertices(const Scene& scene) {
    const std::vector<std::vector<int>> planes = planesAtJunctions(scene);
    Regularities found;
    for (const int bearing : scene.mainBearings()) {
        const int leader = scene.leaderOf(bearing);
        std::vector<Measure> heights;
        std::set<std::vector<int>> seen;
        for (const std::vector<int>& own : planes) {
            if (own.empty() || std::ranges::any_of(own, [&](int p) { return scene.bearingOf[p] == bearing; })) continue;
            // The two ends of a level edge say the same.
            std::vector<int> telling = own;
            for (int k = 0; k < 3; ++k) {
                const auto [a, b] = std::minmax(own[k], own[(k + 1) % 3]);
                if (std::abs(dot(cross(scene.surfaces[a].axis, scene.surfaces[b].axis), scene.directionOf(bearing))) <
                    exact)
                    telling = {a, b};
            }
            const Quantity height{{own[0], own[1], own[2], leader},
                                  [datum = scene.surfaces[leader].origin](Operands s) {
                                      return dot(cornerOf(s[0], s[1], s[2]) - datum, s[3].axis);
                                  }};
            if (seen.insert(telling).second && isFree(scene, height)) heights.push_back({height, telling});
        }
        for (Regularity& level :
             groupUntied(scene, heights, RegularityKind::Level, "with corners level along a main direction")) {
            if (level.clauses.empty()) continue;
            level.dimension = {};
            level.references = {leader};
            found.push_back(std::move(level));
        }
    }
    return found;
}

}  // namespace brepair::regular

#include "core/repair/degenerate.h"

#include <algorithm>
#include <utility>

#include "core/geometry/parallel.h"

namespace brepair::repairing {
namespace {

/// One half-edge of each edge that repeats the ends of an earlier one.
std::vector<int> findDoubleEdges(const LinkedMesh& surface) {
    const Mesh& mesh = surface.mesh;
    std::vector<int> first(mesh.points.size(), -1);
    std::vector<int> next(surface.twins.size());
    for (int h = 0; h < surface.halfEdgeCount(); ++h)
        if (surface.twins[h] < h && !surface.isRemoved(h / 3))
            next[h] = std::exchange(first[std::min(mesh.from(h), mesh.to(h))], h);
    auto upperOf = [&](int h) { return std::max(mesh.from(h), mesh.to(h)); };
    // A bit for each neighbour, by the remainder of its id, rules out most vertices at once.
    auto mayRepeat = [&](int v) {
        uint64_t seen = 0;
        bool repeats = false;
        for (int h = first[v]; h >= 0; h = next[h]) {
            const uint64_t bit = uint64_t(1) << (upperOf(h) % 64);
            repeats |= (seen & bit) != 0;
            seen |= bit;
        }
        return repeats;
    };
    std::vector<int> doubles;
    std::vector<int> seenFrom(mesh.points.size(), -1);
    for (const int v : indicesWhere(mesh.pointCount(), mayRepeat))
        for (int h = first[v]; h >= 0; h = next[h])
            if (std::exchange(seenFrom[upperOf(h)], v) == v) doubles.push_back(h);
    return doubles;
}

/// Removes two triangles that lie back to back round the apex of `h`. \returns whether there were such.
bool removePillow(LinkedMesh& surface, int h) {
    const int first = surface.twins[nextHalfEdge(h)];
    const int second = surface.twins[previousHalfEdge(h)];
    if (first < 0 || second < 0 || first / 3 != second / 3) return false;
    const std::array outer = {surface.twins[h], surface.twins[nextHalfEdge(first)]};
    if (outer[0] < 0 || outer[1] < 0 || outer[1] == h) return false;
    surface.removeTriangle(h / 3);
    surface.removeTriangle(first / 3);
    surface.glue(outer[0], outer[1]);
    return true;
}

bool removeLoops(LinkedMesh& surface) {
    auto hasLoop = [](const std::array<int, 3>& v) {
        return v[0] >= 0 && (v[0] == v[1] || v[1] == v[2] || v[2] == v[0]);
    };
    if (std::ranges::none_of(surface.mesh.triangles, hasLoop)) return false;
    Editor editor(surface);
    for (int h = 0; h < surface.halfEdgeCount(); ++h)
        if (!surface.isRemoved(h / 3) && surface.mesh.from(h) == surface.mesh.to(h)) editor.dissolve(h);
    return true;
}

bool removePillows(LinkedMesh& surface) {
    bool removed = false;
    for (int seed = 0; seed < surface.halfEdgeCount(); ++seed) {
        // Taking one away can leave another at the edge where it hung.
        for (int h = seed, outer = surface.twins[h]; removePillow(surface, h); removed = true) {
            const std::array beside = {nextHalfEdge(outer), previousHalfEdge(outer)};
            const int across = surface.twins[outer] / 3;
            h = surface.twins[beside[0]] / 3 == across ? beside[1] : beside[0];
            outer = surface.twins[h];
        }
    }
    return removed;
}

class Remover {
public:
    Remover(Editor& editor, double resolution, double tolerance)
        : editor_(editor), surface_(editor.surface()), resolution_(resolution), tolerance_(tolerance) {}

    std::vector<Segment> run() {
        // A row of caps along one edge goes one a pass.
        constexpr int maxPasses = 100;
        std::vector<int> pending = indicesWhere(surface_.mesh.triangleCount(), [&](int t) { return isDegenerate(t); });
        std::vector<Segment> lines;
        lines.reserve(pending.size());
        for (const int t : pending) lines.push_back(surface_.segment(sidesOf(t)[2]));
        for (int pass = 0; pass < maxPasses && !pending.empty(); ++pass) {
            changed_.clear();
            std::ranges::stable_sort(pending, {}, [&](int t) { return -lengthOf(sidesOf(t)[2]); });
            for (const int t : pending)
                if (isDegenerate(t)) remove(t);
            if (changed_.empty()) break;
            pending.insert(pending.end(), changed_.begin(), changed_.end());
            std::erase_if(pending, [&](int t) { return !isDegenerate(t); });
            std::ranges::sort(pending);
            pending.erase(std::unique(pending.begin(), pending.end()), pending.end());
        }
        return lines;
    }

private:
    double lengthOf(int h) const { return distance(surface_.start(h), surface_.end(h)); }

    bool isDegenerate(int t) const { return !surface_.isRemoved(t) && heightOf(surface_.mesh, t) <= resolution_; }

    /// Shortest first.
    std::array<int, 3> sidesOf(int t) const {
        std::array sides = {3 * t, 3 * t + 1, 3 * t + 2};
        std::ranges::sort(sides, {}, [&](int h) { return std::pair(lengthOf(h), h); });
        return sides;
    }

    void collapse(int h, const Vec3& place) {
        const int kept = surface_.mesh.to(h);
        editor_.collapse(h, place);
        for (const int leaving : editor_.star(kept)) changed_.push_back(leaving / 3);
    }

    bool collapseNeedle(int h) {
        for (const Vec3& place : {Vec3(surface_.end(h)), Vec3(surface_.start(h))}) {
            if (!surface_.mayMove(surface_.mesh.from(h), place, tolerance_) ||
                !surface_.mayMove(surface_.mesh.to(h), place, tolerance_) || !editor_.canCollapse(h))
                continue;
            collapse(h, place);
            return true;
        }
        return false;
    }

    bool flipCap(int h) {
        if (!editor_.canFlip(h)) return false;
        const int twin = surface_.twins[h];
        const Vec3& tip = surface_.mesh.points[surface_.apex(h)];
        const Vec3& far = surface_.mesh.points[surface_.apex(twin)];
        const bool mends =
            heightOf(tip, far, surface_.start(h)) > resolution_ && heightOf(tip, far, surface_.end(h)) > resolution_;
        // Between two caps only the edge gets shorter, which is what brings a row of them to an end.
        if (!mends && !(isDegenerate(twin / 3) && distance(tip, far) < lengthOf(h))) return false;
        editor_.flip(h);
        changed_.insert(changed_.end(), {h / 3, twin / 3});
        return true;
    }

    /// A tip with three triangles lies on the side of the one that they make up, and can go without a trace.
    bool dropTip(int h) {
        const int leaving = previousHalfEdge(h);
        const int tip = surface_.apex(h);
        if (editor_.star(tip).size() != 3 || editor_.isOnBorder(tip) || !editor_.canCollapse(leaving)) return false;
        const int kept = surface_.mesh.to(leaving);
        const int homes = surface_.firstHome[kept];
        collapse(leaving, Vec3(surface_.end(leaving)));
        surface_.firstHome[kept] = homes;
        return true;
    }

    void remove(int t) {
        const auto [shortest, middle, longest] = sidesOf(t);
        const bool isNeedle = lengthOf(shortest) <= 2 * resolution_;
        if ((isNeedle && collapseNeedle(shortest)) || flipCap(longest) || dropTip(longest)) return;
        collapseNeedle(shortest);
    }

    Editor& editor_;
    LinkedMesh& surface_;
    double resolution_;
    double tolerance_;
    std::vector<int> changed_;
};

}  // namespace

void separateDoubleEdges(LinkedMesh& surface, const Precision& precision) {
    while (removeLoops(surface)) surface = compacted(surface);
    std::vector<int> doubles = findDoubleEdges(surface);
    if (doubles.empty()) return;
    if (removePillows(surface)) surface = compacted(surface);

    Editor editor(surface);
    while (!(doubles = findDoubleEdges(surface)).empty()) {
        std::vector<bool> cut(surface.facets.size());
        for (const int h : doubles) {
            const int other = surface.twins[h] < 0 ? h : surface.twins[h];
            // A split moves the other sides of its triangles; those wait for the next pass.
            if (cut[h / 3] || other / 3 >= int(cut.size()) || cut[other / 3]) continue;
            cut[h / 3] = cut[other / 3] = true;
            editor.split(h, precision.rounded((surface.start(h) + surface.end(h)) / 2));
        }
    }
}

std::vector<Segment> removeDegenerate(Editor& editor, const Precision& precision, double tolerance) {
    return Remover(editor, precision.resolution, tolerance).run();
}

}  // namespace brepair::repairing

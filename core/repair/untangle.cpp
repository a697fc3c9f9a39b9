#include "core/repair/untangle.h"

#include <algorithm>

#include "core/geometry/errors.h"
#include "core/geometry/triangle.h"
#include "core/mesh/contacts.h"

namespace brepair::repairing {
namespace {

constexpr int maxPasses = 8;
/// Moving a vertex costs the square of its fan, and the crossing has other vertices.
constexpr size_t largestMovedFan = 128;
/// Sheets that lie on each other have crossings without number that no step undoes, so the work is bounded: this many
/// triangles may be tried against the mesh, and this many more for each that it has.
constexpr int64_t baseTrials = 5000;
constexpr int64_t trialsPerTriangle = 50;
/// The places tried for a vertex lie at these shares of the tolerance from it, in this many directions each.
constexpr std::array stepShares = {1.0 / 64, 1.0 / 16, 1.0 / 4, 1.0 / 2, 1.0};
constexpr int directionsPerStep = 8;

using Triangle = std::array<Vec3, 3>;

/// A change that has not been made yet.
struct Step {
    enum class Kind : uint8_t { Flip, Move, Collapse };

    Kind kind = Kind::Flip;
    int halfEdge = 0;  ///< The edge, or one that leaves the vertex.
    Vec3 place;
};

double distanceBetween(const Segment& a, const Segment& b) {
    const Vec3 run = a[1] - a[0];
    const Vec3 sideways = cross(cross(run, b[1] - b[0]), b[1] - b[0]);
    const double rate = dot(run, sideways);
    const Vec3 near = a[0] + run * (rate != 0 ? std::clamp(dot(b[0] - a[0], sideways) / rate, 0.0, 1.0) : 0.5);
    const Vec3 other = nearestOnSegment(near, b[0], b[1]);
    return distance(other, nearestOnSegment(other, a[0], a[1]));
}

class Untangler {
public:
    Untangler(Editor& editor, CrossingFinder& finder, const Precision& precision, double tolerance)
        : editor_(editor),
          surface_(editor.surface()),
          mesh_(surface_.mesh),
          finder_(finder),
          precision_(precision),
          tolerance_(tolerance) {}

    bool isExhausted() const { return trials_ > baseTrials + trialsPerTriangle * mesh_.triangleCount(); }

    void mend(const TrianglePair& pair) {
        // Surfaces that truly cut through each other are left as they are; only a patch may be flipped clear of them.
        const bool shallow = penetrationOf(mesh_.corners(pair[0]), mesh_.corners(pair[1])) <= 2 * tolerance_;
        best_.reset();
        gain_ = 0;
        clean_ = false;
        std::vector<int> sides;
        for (const int t : pair) sides.insert(sides.end(), {3 * t, 3 * t + 1, 3 * t + 2});
        for (const int h : sides)
            if (shallow || surface_.facets[h / 3].source < 0) tryFlip(h);
        if (!shallow) sides.clear();
        for (const int h : sides) tryCollapse(h);
        std::vector<int> tried;
        for (const int h : sides) {
            if (std::ranges::count(tried, mesh_.from(h)) == 0) tryMoves(h);
            tried.push_back(mesh_.from(h));
        }
        if (best_) apply(*best_);
    }

private:
    /// How many crossings `triangles` would have in place of `replaced`; stops counting at `limit`.
    int countCrossings(const std::vector<Triangle>& triangles, const std::vector<int>& replaced, int limit) {
        std::vector<Corners> placed;
        int count = 0;
        for (const auto& [a, b, c] : triangles) {
            const Corners corners = cornersOf(a, b, c);
            count += int(heightOf(a, b, c) <= precision_.resolution);
            for (const Corners& earlier : placed) count += int(nearAndCrossing(corners, earlier));
            placed.push_back(corners);
            if (count >= limit) return count;
        }
        for (const Corners& corners : placed) {
            ++trials_;
            for (const int t : finder_.crossing(corners)) count += int(!std::ranges::binary_search(replaced, t));
            if (count >= limit) break;
        }
        return count;
    }

    int crossingsAt(const std::vector<int>& replaced) {
        std::vector<Triangle> triangles;
        triangles.reserve(replaced.size());
        for (const int t : replaced) triangles.push_back(mesh_.corners(t));
        return countCrossings(triangles, replaced, std::numeric_limits<int>::max());
    }

    /// The triangles that a step changes or removes, ascending.
    std::vector<int> replacedBy(const Step& step) const {
        const int h = step.halfEdge;
        std::vector<int> triangles;
        if (step.kind == Step::Kind::Flip) triangles = {h, surface_.twins[h]};
        if (step.kind != Step::Kind::Flip) triangles = editor_.star(mesh_.from(h));
        if (step.kind == Step::Kind::Collapse)
            std::ranges::copy(editor_.star(mesh_.to(h)), std::back_inserter(triangles));
        for (int& t : triangles) t /= 3;
        std::ranges::sort(triangles);
        triangles.erase(std::unique(triangles.begin(), triangles.end()), triangles.end());
        return triangles;
    }

    /// What is left of `replaced` when the vertices `a` and `b` are at `place`.
    std::vector<Triangle> moved(const std::vector<int>& replaced, int a, int b, const Vec3& place) const {
        std::vector<Triangle> triangles;
        for (const int t : replaced) {
            Triangle triangle = mesh_.corners(t);
            int count = 0;
            for (int k = 0; k < 3; ++k) {
                if (mesh_.triangles[t][k] != a && mesh_.triangles[t][k] != b) continue;
                triangle[k] = place;
                ++count;
            }
            if (count == 1) triangles.push_back(triangle);
        }
        return triangles;
    }

    /// Steps come least invasive first, so a later one must do strictly better.
    void weigh(const Step& step, const std::vector<Triangle>& triangles, const std::vector<int>& replaced, int before) {
        // A collapse that gains nothing still leaves fewer slivers to be in each other's way, and cannot go on for
        // ever.
        const int needed = step.kind == Step::Kind::Collapse && !best_ ? 0 : gain_ + 1;
        if (before < needed) return;
        const int after = countCrossings(triangles, replaced, before - needed + 1);
        if (before - after < needed) return;
        best_ = step;
        gain_ = before - after;
        clean_ = after == 0;
    }

    void tryFlip(int h) {
        if (clean_ || !editor_.canFlip(h)) return;
        const int twin = surface_.twins[h];
        const Segment diagonal = {mesh_.points[surface_.apex(h)], mesh_.points[surface_.apex(twin)]};
        const bool withinPatch = surface_.facets[h / 3].source < 0 && surface_.facets[twin / 3].source < 0;
        if (!withinPatch && distanceBetween(surface_.segment(h), diagonal) > tolerance_) return;
        const Step step{Step::Kind::Flip, h};
        const std::vector<int> replaced = replacedBy(step);
        weigh(step, {{surface_.start(h), diagonal[1], diagonal[0]}, {surface_.end(h), diagonal[0], diagonal[1]}},
              replaced, crossingsAt(replaced));
    }

    void tryCollapse(int h) {
        if (clean_ || distance(surface_.start(h), surface_.end(h)) > 2 * tolerance_ || !editor_.canCollapse(h)) return;
        const std::vector<int> replaced = replacedBy({Step::Kind::Collapse, h});
        if (replaced.size() > largestMovedFan) return;
        const int before = crossingsAt(replaced);
        for (const Vec3& place :
             {surface_.start(h), surface_.end(h), precision_.rounded((surface_.start(h) + surface_.end(h)) / 2)})
            if (surface_.mayMove(mesh_.from(h), place, tolerance_) && surface_.mayMove(mesh_.to(h), place, tolerance_))
                weigh({Step::Kind::Collapse, h, place}, moved(replaced, mesh_.from(h), mesh_.to(h), place), replaced,
                      before);
    }

    void tryMoves(int h) {
        if (clean_) return;
        const int vertex = mesh_.from(h);
        const std::vector<int> replaced = replacedBy({Step::Kind::Move, h});
        if (replaced.size() > largestMovedFan) return;
        const int before = crossingsAt(replaced);
        auto tryPlace = [&](const Vec3& exact) {
            const Vec3 place = precision_.rounded(exact);
            if (surface_.mayMove(vertex, place, tolerance_))
                weigh({Step::Kind::Move, h, place}, moved(replaced, vertex, vertex, place), replaced, before);
        };
        for (int home = surface_.firstHome[vertex]; home >= 0; home = surface_.homes[home].next)
            tryPlace(surface_.homes[home].point);
        for (const double share : stepShares)
            for (int i = 0; i < directionsPerStep; ++i)
                tryPlace(surface_.start(h) + spreadDirection(direction_++) * (share * tolerance_));
    }

    void apply(const Step& step) {
        const std::vector<int> replaced = replacedBy(step);
        switch (step.kind) {
            case Step::Kind::Flip: editor_.flip(step.halfEdge); break;
            case Step::Kind::Move: editor_.move(mesh_.from(step.halfEdge), step.place); break;
            case Step::Kind::Collapse: editor_.collapse(step.halfEdge, step.place); break;
        }
        finder_.update(replaced);
    }

    Editor& editor_;
    LinkedMesh& surface_;
    const Mesh& mesh_;
    CrossingFinder& finder_;
    const Precision& precision_;
    double tolerance_;
    int direction_ = 0;
    int64_t trials_ = 0;

    std::optional<Step> best_;
    int gain_ = 0;
    bool clean_ = false;  ///< `best_` leaves no crossing at the triangles that it changes.
};

}  // namespace

Vec3 spreadDirection(int i) {
    constexpr double plastic = 1.324717957244746;
    const double z = 2 * std::fmod(0.5 + i / plastic, 1.0) - 1;
    const double angle = 2 * pi * i / (plastic * plastic);
    return {std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z};
}

std::vector<TrianglePair> crossingsToMend(const LinkedMesh& surface, const CrossingFinder& finder, bool cracked) {
    std::vector<TrianglePair> pairs = finder.pairs();
    if (pairs.empty()) return pairs;
    std::vector<bool> onBorder(surface.mesh.points.size());
    for (int h = 0; h < surface.halfEdgeCount(); ++h)
        if (surface.twins[h] < 0 && !surface.isRemoved(h / 3)) onBorder[surface.mesh.from(h)] = true;
    auto isAtBorder = [&](int t) {
        return std::ranges::any_of(surface.mesh.triangles[t], [&](int v) { return bool(onBorder[v]); });
    };
    std::erase_if(pairs, [&](const TrianglePair& pair) {
        if (isAtBorder(pair[0]) && isAtBorder(pair[1])) return true;
        return !cracked && !surface.facets[pair[0]].touched && !surface.facets[pair[1]].touched;
    });
    return pairs;
}

std::vector<TrianglePair> untangle(Editor& editor, CrossingFinder& finder, std::vector<TrianglePair> pairs,
                                   bool cracked, const Precision& precision, double tolerance,
                                   const Message_ProgressScope& progress) {
    const LinkedMesh& surface = editor.surface();
    Untangler untangler(editor, finder, precision, tolerance);
    for (int pass = 0; pass < maxPasses && !pairs.empty() && !untangler.isExhausted(); ++pass) {
        for (const TrianglePair& pair : pairs) {
            if (progress.UserBreak()) throw Cancelled();
            if (surface.isRemoved(pair[0]) || surface.isRemoved(pair[1]) ||
                !trianglesCross(cornersOf(surface.mesh, pair[0]), cornersOf(surface.mesh, pair[1])))
                continue;
            untangler.mend(pair);
            if (untangler.isExhausted()) break;
        }
        pairs = crossingsToMend(surface, finder, cracked);
    }
    return pairs;
}

}  // namespace brepair::repairing

#include "core/repair/arrangement.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/geometry/box_tree.h"
#include "core/geometry/collect.h"
#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/mesh/weld.h"

namespace brepair::repairing {
namespace {

using ExactTriangle = std::array<ExactPoint, 3>;
/// Its ends may be one point.
using ExactSegment = std::array<ExactPoint, 2>;

ExactTriangle exactTriangleOf(const Mesh& mesh, int t) {
    return {exactOf(mesh.corner(t, 0)), exactOf(mesh.corner(t, 1)), exactOf(mesh.corner(t, 2))};
}

/// The part of a segment that lies on a triangle in its plane.
std::optional<ExactSegment> clipped(ExactSegment segment, const ExactTriangle& triangle, int axis) {
    const int sense = sgn(exactArea(triangle[0], triangle[1], triangle[2], axis));
    for (int k = 0; k < 3; ++k) {
        const Rational first = sense * exactArea(triangle[k], triangle[(k + 1) % 3], segment[0], axis);
        const Rational last = sense * exactArea(triangle[k], triangle[(k + 1) % 3], segment[1], axis);
        if (first < 0 && last < 0) return {};
        if (first < 0 || last < 0) segment[first < 0 ? 0 : 1] = zeroBetween(segment[0], first, segment[1], last);
    }
    return segment;
}

/// What two triangles have in common, or its outline if that has an area.
std::vector<ExactSegment> intersectionOf(const Mesh& mesh, const TrianglePair& pair) {
    const ExactTriangle a = exactTriangleOf(mesh, pair[0]);
    const ExactTriangle b = exactTriangleOf(mesh, pair[1]);
    const int axis = viewAxisOf(mesh, pair[1]);
    const ExactPoint normal = exactNormal(b);
    std::array<Rational, 3> heights;
    for (int k = 0; k < 3; ++k) heights[k] = exactHeight(a[k], b[0], normal);

    std::vector<ExactSegment> segments;
    auto add = [&](const ExactSegment& segment, const ExactTriangle& within) {
        if (auto part = clipped(segment, within, axis)) segments.push_back(std::move(*part));
    };
    std::vector<ExactPoint> inPlane;
    for (int k = 0; k < 3; ++k) {
        const int next = (k + 1) % 3;
        if (heights[k] == 0) inPlane.push_back(a[k]);
        if (sgn(heights[k]) * sgn(heights[next]) < 0)
            inPlane.push_back(zeroBetween(a[k], heights[k], a[next], heights[next]));
    }
    if (inPlane.size() == 1 || inPlane.size() == 2) add({inPlane.front(), inPlane.back()}, b);
    for (int k = 0; k < 3 && inPlane.size() == 3; ++k) {
        add({a[k], a[(k + 1) % 3]}, b);
        add({b[k], b[(k + 1) % 3]}, a);
    }
    return segments;
}

/// What a triangle is to be cut along.
struct Pattern {
    std::set<int> points;  ///< Its corners are among them.
    std::set<Edge> cuts;
};

class Arranger {
public:
    Arranger(Mesh welded, const Message_ProgressScope& progress)
        : mesh_(std::move(welded)), result_{ExactPoints(mesh_.points)}, points_(result_.points), progress_(progress) {}

    Arrangement arrange(const std::vector<TrianglePair>& crossings) && {
        intersectPairs(crossings);
        intersectCuts();
        bridgeFlatTriangles();
        while (findPointsOnEdges()) sharePointsOnEdges();
        triangulate();
        return std::move(result_);
    }

private:
    void stopIfAsked() const {
        if (progress_.UserBreak()) throw Cancelled();
    }

    std::array<Edge, 3> sidesOf(int t) const {
        const auto [a, b, c] = mesh_.triangles[t];
        return {std::minmax(a, b), std::minmax(b, c), std::minmax(c, a)};
    }

    Pattern& patternOf(int t) {
        const auto [entry, isNew] = patterns_.try_emplace(t);
        if (isNew) entry->second.points.insert(mesh_.triangles[t].begin(), mesh_.triangles[t].end());
        return entry->second;
    }

    /// Calls `produce(triangle, pattern, items)` for each pattern, in parallel, and returns the items in order.
    template <class Item, class Produce>
    std::vector<Item> collectFromPatterns(const Produce& produce) const {
        std::vector<const std::pair<const int, Pattern>*> entries;
        entries.reserve(patterns_.size());
        for (const auto& entry : patterns_) entries.push_back(&entry);
        return collect<Item>(int(entries.size()), 8, [&](int i, std::vector<Item>& items) {
            stopIfAsked();
            produce(entries[i]->first, entries[i]->second, items);
        });
    }

    /// Rounding keeps the order of coordinates, so the boxes of edges that meet still overlap.
    Box boxOf(const Edge& edge) const {
        Box box;
        for (const int end : {edge.first, edge.second}) box.add(points_.rounded()[end]);
        return box;
    }

    BoxTree treeOf(const std::vector<Edge>& edges) const {
        std::vector<Box> boxes;
        boxes.reserve(edges.size());
        for (const Edge& edge : edges) boxes.push_back(boxOf(edge));
        return BoxTree(boxes);
    }

    void intersectPairs(const std::vector<TrianglePair>& crossings) {
        std::vector<std::vector<ExactSegment>> found(crossings.size());
        tbb::parallel_for(size_t(0), crossings.size(), [&](size_t i) {
            stopIfAsked();
            found[i] = intersectionOf(mesh_, crossings[i]);
        });
        for (size_t i = 0; i < crossings.size(); ++i) {
            for (const auto& [from, to] : std::exchange(found[i], {})) {
                const Edge cut = std::minmax({points_.add(from), points_.add(to)});
                for (const int t : crossings[i]) {
                    patternOf(t).points.insert({cut.first, cut.second});
                    if (cut.first != cut.second) patternOf(t).cuts.insert(cut);
                }
            }
        }
    }

    /// Adds the points in which three triangles meet.
    void intersectCuts() {
        using Found = std::pair<int, ExactPoint>;
        auto findCrossings = [&](int t, const Pattern& pattern, std::vector<Found>& found) {
            const int axis = viewAxisOf(mesh_, t);
            auto parts = [&](const Edge& line, const Edge& edge) {
                const int side = points_.turn(line.first, line.second, edge.first, axis);
                return side != 0 && points_.turn(line.first, line.second, edge.second, axis) == -side;
            };
            const std::vector<Edge> cuts(pattern.cuts.begin(), pattern.cuts.end());
            const BoxTree tree = treeOf(cuts);
            for (const Edge& cut : cuts) {
                tree.forEachOverlap(boxOf(cut), [&](int other) {
                    if (cuts[other] <= cut || !parts(cut, cuts[other]) || !parts(cuts[other], cut)) return;
                    const ExactSegment line{points_.exact(cut.first), points_.exact(cut.second)};
                    const ExactPoint p = points_.exact(cuts[other].first);
                    const ExactPoint q = points_.exact(cuts[other].second);
                    found.emplace_back(t, zeroBetween(p, exactArea(line[0], line[1], p, axis), q,
                                                      exactArea(line[0], line[1], q, axis)));
                });
            }
        };
        for (const auto& [t, point] : collectFromPatterns<Found>(findCrossings))
            patternOf(t).points.insert(points_.add(point));
    }

    /// The middle corner of a triangle with no area lies on its longest side.
    void bridgeFlatTriangles() {
        for (const int t : indicesWhere(mesh_.triangleCount(), [&](int own) { return viewAxisOf(mesh_, own) < 0; })) {
            flat_.insert(t);
            std::array<int, 3> corners = mesh_.triangles[t];
            std::ranges::sort(corners);
            if (corners[0] != corners[1] && corners[1] != corners[2])
                onEdge_[{corners[0], corners[2]}].insert(corners[1]);
        }
        sharePointsOnEdges();
    }

    /// \returns whether any was not known.
    bool findPointsOnEdges() {
        using Found = std::pair<Edge, int>;
        auto findOnEdges = [&](int t, const Pattern& pattern, std::vector<Found>& found) {
            const int axis = viewAxisOf(mesh_, t);
            std::vector<Edge> edges(pattern.cuts.begin(), pattern.cuts.end());
            std::ranges::copy(sidesOf(t), std::back_inserter(edges));
            const BoxTree tree = treeOf(edges);
            for (const int p : pattern.points) {
                tree.forEachOverlap(boxOf({p, p}), [&](int e) {
                    const auto [from, to] = edges[e];
                    const auto known = onEdge_.find(edges[e]);
                    if (p == from || p == to || (known != onEdge_.end() && known->second.contains(p))) return;
                    // A triangle with no area passes on what lies along it, and is seen along no axis.
                    const bool inLine = axis < 0 || points_.turn(from, to, p, axis) == 0;
                    if (inLine && points_.precedes(from, p) == points_.precedes(p, to)) found.emplace_back(edges[e], p);
                });
            }
        };
        const std::vector<Found> found = collectFromPatterns<Found>(findOnEdges);
        for (const auto& [edge, point] : found) onEdge_[edge].insert(point);
        return !found.empty();
    }

    /// Gives each triangle the points that another has on a side or a cut that they share.
    void sharePointsOnEdges() {
        auto isSplit = [&](int t) {
            return std::ranges::any_of(sidesOf(t), [&](const Edge& side) { return onEdge_.contains(side); });
        };
        for (const int t : indicesWhere(mesh_.triangleCount(), isSplit)) patternOf(t);
        for (auto& [t, pattern] : patterns_) {
            auto take = [&, &points = pattern.points](const Edge& edge) {
                if (const auto known = onEdge_.find(edge); known != onEdge_.end())
                    points.insert(known->second.begin(), known->second.end());
            };
            std::ranges::for_each(pattern.cuts, take);
            std::ranges::for_each(sidesOf(t), take);
        }
    }

    /// The cuts of a pattern, divided at the points on them.
    std::vector<Edge> constraintsOf(const Pattern& pattern) const {
        std::vector<Edge> constraints;
        for (const Edge& cut : pattern.cuts) {
            std::vector<int> along{cut.first, cut.second};
            if (const auto known = onEdge_.find(cut); known != onEdge_.end()) {
                along.insert(along.end(), known->second.begin(), known->second.end());
                std::ranges::sort(along, [&](int p, int q) { return points_.precedes(p, q); });
            }
            for (size_t i = 1; i < along.size(); ++i) constraints.emplace_back(std::minmax(along[i - 1], along[i]));
        }
        return constraints;
    }

    void triangulate() {
        struct Division {
            std::vector<std::array<int, 3>> pieces;
            std::vector<Edge> constraints;
        };
        auto divide = [&](int t, const Pattern& pattern, std::vector<Division>& divisions) {
            Division& division = divisions.emplace_back(Division{{}, constraintsOf(pattern)});
            if (flat_.contains(t)) return;
            std::vector<int> inner(pattern.points.begin(), pattern.points.end());
            for (const int corner : mesh_.triangles[t]) std::erase(inner, corner);
            division.pieces = constrainedTriangulation(points_, mesh_.triangles[t], viewAxisOf(mesh_, t), inner,
                                                       division.constraints);
        };
        const std::vector<Division> divisions = collectFromPatterns<Division>(divide);
        auto division = divisions.begin();
        for (int t = 0; t < mesh_.triangleCount(); ++t) {
            if (patterns_.contains(t)) {
                std::ranges::copy(division->pieces, std::back_inserter(result_.pieces));
                result_.cuts.insert(division->constraints.begin(), division->constraints.end());
                ++division;
            } else if (!flat_.contains(t)) {
                result_.pieces.push_back(mesh_.triangles[t]);
            }
            result_.sources.resize(result_.pieces.size(), t);
        }
    }

    Mesh mesh_;
    Arrangement result_;
    ExactPoints& points_;
    const Message_ProgressScope& progress_;
    std::map<int, Pattern> patterns_;       ///< By triangle.
    std::map<Edge, std::set<int>> onEdge_;  ///< The points between the ends of a side or a cut.
    std::set<int> flat_;                    ///< The triangles with no area.
};

}  // namespace

int viewAxisOf(const Mesh& mesh, int triangle) {
    auto largest = [](const Vec3& normal) {
        return std::ranges::max(std::array{0, 1, 2}, {}, [&](int axis) { return std::abs(coordinate(normal, axis)); });
    };
    const int axis = largest(mesh.areaVector(triangle));
    if (filteredTurn(mesh.corner(triangle, 0), mesh.corner(triangle, 1), mesh.corner(triangle, 2), axis) != 0)
        return axis;
    const Vec3 normal = roundedOf(exactNormal(exactTriangleOf(mesh, triangle)));
    return coordinate(normal, largest(normal)) == 0 ? -1 : largest(normal);
}

Arrangement arrangementOf(const Mesh& mesh, const std::vector<TrianglePair>& crossings,
                          const Message_ProgressScope& progress) {
    return Arranger(weld(mesh), progress).arrange(crossings);
}

}  // namespace brepair::repairing

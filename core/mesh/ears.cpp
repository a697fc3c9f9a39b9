#include "core/mesh/ears.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <queue>
#include <tuple>
#include <utility>

#include "core/geometry/box_tree.h"

namespace brepair::patching {
namespace {

/// How far `p` is to the left of the line from `a` to `b`, times the length of that.
double leftOf(const Vec3& a, const Vec3& b, const Vec3& p) {
    return (b.X() - a.X()) * (p.Y() - a.Y()) - (b.Y() - a.Y()) * (p.X() - a.X());
}

/// Whether any of `box` is on the left of the line from `a` to `b`, or within `margin` of it.
bool reachesLeftOf(const Vec3& a, const Vec3& b, const Box& box, double margin) {
    const Vec3 corner(b.Y() > a.Y() ? box.low.X() : box.high.X(), b.X() > a.X() ? box.high.Y() : box.low.Y(), 0);
    return leftOf(a, b, corner) >= -margin * distance(a, b);
}

/// A polygon as a linked list of nodes; several nodes may stand at one corner.
struct Chain {
    std::vector<int> corners;
    std::vector<int> next;
    std::vector<int> previous;

    void addLoop(std::span<const int> loop) {
        const int base = int(corners.size());
        const int count = int(loop.size());
        corners.insert(corners.end(), loop.begin(), loop.end());
        for (int i = 0; i < count; ++i) {
            next.push_back(base + (i + 1) % count);
            previous.push_back(base + (i + count - 1) % count);
        }
    }
    void link(int from, int to) {
        next[from] = to;
        previous[to] = from;
    }
    int copy(int node) {
        addLoop(std::array{corners[node]});
        return int(corners.size()) - 1;
    }
    std::vector<int> loopFrom(int first) const {
        std::vector<int> loop = {corners[first]};
        for (int node = next[first]; node != first; node = next[node]) loop.push_back(corners[node]);
        return loop;
    }
};

/// Joins each island's rightmost corner to the next corner on its right within the same trapezoid. These are the
/// diagonals of a monotone decomposition, so no two cross.
class IslandJoiner {
public:
    IslandJoiner(const Loop& shadow, const std::vector<int>& sizes) : shadow_(shadow) {
        for (const int size : sizes) {
            std::vector<int> loop(size);
            std::iota(loop.begin(), loop.end(), int(chain_.corners.size()));
            if (loop[0] > 0) rightmost_.push_back(std::ranges::max(loop, {}, [&](int c) { return shadow[c].X(); }));
            chain_.addLoop(loop);
        }
        after_ = chain_.next;
        std::vector<Box> boxes(shadow.size());
        for (size_t c = 0; c < shadow.size(); ++c) {
            boxes[c].add(shadow[c]);
            boxes[c].add(shadow[after_[c]]);
        }
        edges_ = BoxTree(boxes);
    }

    std::vector<int> join() {
        std::ranges::sort(rightmost_, {}, [&](int c) { return -shadow_[c].X(); });
        for (const int corner : rightmost_) {
            const int target = targetOf(corner);
            if (target < 0) return {};
            const int node = nodeFacing(target, shadow_[corner]);
            const int cornerCopy = chain_.copy(corner);
            const int nodeCopy = chain_.copy(node);
            copies_.insert({{corner, cornerCopy}, {target, nodeCopy}});
            chain_.link(chain_.previous[corner], cornerCopy);
            chain_.link(nodeCopy, chain_.next[node]);
            chain_.link(cornerCopy, nodeCopy);
            chain_.link(node, corner);
        }
        std::vector<int> polygon = chain_.loopFrom(0);
        return polygon.size() == chain_.corners.size() ? polygon : std::vector<int>();
    }

private:
    /// The edge straight above (`sign` 1) or below (-1) a point; -1 if there is none.
    int edgeBeside(const Vec3& p, double sign) const {
        int found = -1;
        double nearest = Box::huge;
        auto inColumn = [&](const Box& box) {
            return box.low.X() <= p.X() && p.X() < box.high.X() && box.low.Y() - p.Y() < (sign > 0 ? nearest : 0) &&
                   p.Y() - box.high.Y() < (sign > 0 ? 0 : nearest);
        };
        edges_.forEachAccepted(inColumn, [&](int edge) {
            const Vec3& a = shadow_[edge];
            const Vec3& b = shadow_[after_[edge]];
            const double height = -sign * leftOf(a, b, p) / (b.X() - a.X());
            if (height <= 0 || height >= nearest) return;
            nearest = height;
            found = edge;
        });
        return found;
    }

    int targetOf(int corner) const {
        const Vec3& p = shadow_[corner];
        const int above = edgeBeside(p, 1);
        const int below = edgeBeside(p, -1);
        if (above < 0 || below < 0) return -1;
        // The inside is on the left, so the edge above runs leftwards and the one below rightwards.
        int target = shadow_[above].X() < shadow_[after_[below]].X() ? above : after_[below];
        if (shadow_[target].X() <= p.X()) return -1;
        auto inTrapezoid = [&](const Box& box) {
            return box.high.X() > p.X() && box.low.X() < shadow_[target].X() &&
                   reachesLeftOf(shadow_[above], shadow_[after_[above]], box, 0) &&
                   reachesLeftOf(shadow_[below], shadow_[after_[below]], box, 0);
        };
        edges_.forEachAccepted(inTrapezoid, [&](int c) {
            if (inTrapezoid({shadow_[c], shadow_[c]})) target = c;
        });
        return target;
    }

    /// The node at `corner` whose inside angle holds `point`.
    int nodeFacing(int corner, const Vec3& point) const {
        for (auto [copy, end] = copies_.equal_range(corner); copy != end; ++copy) {
            const Vec3& before = shadow_[chain_.corners[chain_.previous[copy->second]]];
            const Vec3& after = shadow_[chain_.corners[chain_.next[copy->second]]];
            const bool first = leftOf(before, shadow_[corner], point) > 0;
            const bool second = leftOf(shadow_[corner], after, point) > 0;
            if (leftOf(before, shadow_[corner], after) > 0 ? first && second : first || second) return copy->second;
        }
        return corner;
    }

    const Loop& shadow_;
    Chain chain_;
    std::vector<int> after_;
    std::vector<int> rightmost_;
    std::multimap<int, int> copies_;
    BoxTree edges_;
};

class EarClipper {
public:
    EarClipper(const Loop& shadow, const Loop& points, const std::vector<int>& corners, double resolution)
        : shadow_(shadow), points_(points), resolution_(resolution), versions_(corners.size()) {
        chain_.addLoop(corners);
        std::vector<Box> boxes;
        for (int node = 0; node < int(corners.size()); ++node) {
            // Only a corner that is not convex can stand in an ear, and clipping makes none so.
            if (bulgeAt(node) > resolution) continue;
            blockers_.push_back(node);
            boxes.push_back({at(node), at(node)});
        }
        tree_ = BoxTree(boxes);
    }

    std::vector<int> clip(size_t keep, Patch& patch) {
        int alive = 0;
        bool progressed = true;
        for (size_t left = chain_.corners.size(); left > keep;) {
            if (ears_.empty()) {
                careful_ = careful_ && std::exchange(progressed, false);
                offer(alive);
                for (int node = chain_.next[alive]; node != alive; node = chain_.next[node]) offer(node);
                continue;
            }
            const auto [flat, length, node, version] = ears_.top();
            ears_.pop();
            if (version != versions_[node] || (careful_ && isBlocked(node))) continue;
            const int before = chain_.previous[node];
            alive = chain_.next[node];
            patch.push_back({chain_.corners[before], chain_.corners[node], chain_.corners[alive]});
            chain_.link(before, alive);
            versions_[node] = clipped;
            offer(before);
            offer(alive);
            progressed = true;
            --left;
        }
        return chain_.loopFrom(alive);
    }

private:
    static constexpr int clipped = -1;
    /// Whether it is too low to count as a triangle, the length of its cut, its node and that node's version.
    using Ear = std::tuple<bool, double, int, int>;

    const Vec3& at(int node) const { return shadow_[chain_.corners[node]]; }

    /// How far a corner stands out from the line between its neighbours, in mm.
    double bulgeAt(int node) const {
        const Vec3& before = at(chain_.previous[node]);
        const Vec3& after = at(chain_.next[node]);
        const double length = distance(before, after);
        return length > 0 ? leftOf(after, before, at(node)) / length : 0;
    }

    void offer(int node) {
        const double bulge = bulgeAt(node);
        ++versions_[node];
        if (careful_ && bulge <= 0) return;
        const double length =
            distance(points_[chain_.corners[chain_.previous[node]]], points_[chain_.corners[chain_.next[node]]]);
        ears_.emplace(careful_ && bulge <= 2 * resolution_, length, node, versions_[node]);
    }

    bool isBlocked(int node) const {
        const std::array ear = {chain_.previous[node], node, chain_.next[node]};
        Box around;
        for (const int corner : ear) around.add(at(corner));
        around = around.grown(resolution_);
        bool blocked = false;
        // A corner just outside the cut blocks it too: it would be left with a triangle of no area.
        auto touches = [&](const Box& box) {
            return !blocked && box.overlaps(around) && reachesLeftOf(at(ear[2]), at(ear[0]), box, resolution_) &&
                   reachesLeftOf(at(ear[0]), at(ear[1]), box, 0) && reachesLeftOf(at(ear[1]), at(ear[2]), box, 0);
        };
        tree_.forEachAccepted(touches, [&](int i) {
            const int other = blockers_[i];
            blocked = versions_[other] != clipped &&
                      std::ranges::none_of(ear, [&](int own) { return chain_.corners[own] == chain_.corners[other]; });
        });
        return blocked;
    }

    const Loop& shadow_;
    const Loop& points_;
    double resolution_;
    Chain chain_;
    std::vector<int> versions_;
    std::vector<int> blockers_;
    BoxTree tree_;
    std::priority_queue<Ear, std::vector<Ear>, std::greater<>> ears_;
    bool careful_ = true;  ///< Until the shadow has no ear left.
};

}  // namespace

Loop shadowOf(const Loop& points, const Vec3& normal) {
    constexpr double skew = 0.4321;  // Radians; no designer's angle.
    const Vec3 z = norm(normal) > 0 ? unit(normal) : Vec3(0, 0, 1);
    const Vec3 x = perpendicular(z) * std::cos(skew) + cross(z, perpendicular(z)) * std::sin(skew);
    const Vec3 y = cross(z, x);
    Loop shadow;
    for (const Vec3& point : points) shadow.emplace_back(dot(point - points[0], x), dot(point - points[0], y), 0);
    return shadow;
}

std::vector<int> joinIslands(const Loop& shadow, const std::vector<int>& sizes) {
    return IslandJoiner(shadow, sizes).join();
}

void clipEars(const Loop& shadow, const Loop& points, std::vector<int>& corners, size_t keep, double resolution,
              Patch& patch) {
    corners = EarClipper(shadow, points, corners, resolution).clip(keep, patch);
}

}  // namespace brepair::patching

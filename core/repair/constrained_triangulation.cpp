#include "core/repair/constrained_triangulation.h"

#include <algorithm>
#include <deque>
#include <random>
#include <set>
#include <stdexcept>

namespace brepair::repairing {
namespace {

class Triangulation {
public:
    Triangulation(const ExactPoints& points, const std::array<int, 3>& corners, int axis)
        : points_(points), axis_(axis), sense_(points.turn(corners[0], corners[1], corners[2], axis)) {
        add(corners[0], corners[1], corners[2]);
    }

    void insert(int p) {
        const std::array<int, 3> around = locate(p);
        remove(around[0], around[1], around[2]);
        std::vector<Edge> suspects;
        auto join = [&](int a, int b) {
            add(a, b, p);
            suspects.emplace_back(a, b);
        };
        for (int k = 0; k < 3; ++k) {
            const int a = around[k];
            const int b = around[(k + 1) % 3];
            if (turn(a, b, p) > 0) {
                join(a, b);
            } else if (const int beyond = apexOf(b, a); beyond >= 0) {
                remove(b, a, beyond);
                join(a, beyond);
                join(beyond, b);
            }
        }
        makeDelaunay(std::move(suspects));
    }

    void constrain(int from, int to) {
        fixed_.insert(std::minmax(from, to));
        std::vector<Edge> made;
        for (std::deque<Edge> crossing = edgesAcross(from, to); !crossing.empty(); crossing.pop_front()) {
            if (!canFlip(crossing.front())) {
                crossing.push_back(crossing.front());
                continue;
            }
            const Edge edge = flip(crossing.front());
            if (turn(from, to, edge.first) * turn(from, to, edge.second) < 0)
                crossing.push_back(edge);
            else
                made.push_back(edge);
        }
        makeDelaunay(std::move(made));
    }

    std::vector<std::array<int, 3>> triangles() const {
        std::vector<std::array<int, 3>> all;
        for (const auto& [side, apex] : apexes_)
            if (side.first < std::min(side.second, apex)) all.push_back({side.first, side.second, apex});
        return all;
    }

private:
    int turn(int p, int q, int r) const { return sense_ * points_.turn(p, q, r, axis_); }

    int apexOf(int a, int b) const {
        const auto found = apexes_.find({a, b});
        return found == apexes_.end() ? -1 : found->second;
    }

    void add(int a, int b, int c) {
        apexes_[{a, b}] = c;
        apexes_[{b, c}] = a;
        apexes_[{c, a}] = b;
        latest_ = {a, b, c};
    }

    void remove(int a, int b, int c) {
        for (const Edge& side : {Edge(a, b), Edge(b, c), Edge(c, a)}) apexes_.erase(side);
    }

    /// The stochastic walk of Devillers, Pion and Teillaud, which ends in any triangulation.
    std::array<int, 3> locate(int p) {
        std::array<int, 3> at = latest_;
        for (int passed = 0; passed < 3;) {
            std::rotate(at.begin(), at.begin() + (passed == 0 ? random_() % 3 : 1), at.end());
            if (turn(at[0], at[1], p) >= 0) {
                ++passed;
                continue;
            }
            at = {at[1], at[0], apexes_.at({at[1], at[0]})};
            passed = 0;
        }
        return at;
    }

    /// The edges that the line between two points passes through, in order.
    std::deque<Edge> edgesAcross(int from, int to) const {
        std::deque<Edge> across;
        if (apexOf(from, to) >= 0 || apexOf(to, from) >= 0) return across;
        auto side = apexes_.lower_bound({from, 0});
        auto leadsThere = [&] { return turn(from, side->first.second, to) > 0 && turn(from, side->second, to) < 0; };
        while (side != apexes_.end() && side->first.first == from && !leadsThere()) ++side;
        if (side == apexes_.end() || side->first.first != from)
            throw std::logic_error("a constraint of a triangulation passes through a point");
        for (int right = side->first.second, left = side->second;;) {
            across.emplace_back(right, left);
            const int next = apexes_.at({left, right});
            if (next == to) return across;
            (turn(from, to, next) > 0 ? left : right) = next;
        }
    }

    bool canFlip(const Edge& edge) const {
        const auto [a, b] = edge;
        const int left = apexOf(a, b);
        const int right = apexOf(b, a);
        return left >= 0 && right >= 0 && turn(a, right, left) > 0 && turn(b, left, right) > 0;
    }

    Edge flip(Edge edge) {
        const auto [a, b] = edge;
        const int left = apexOf(a, b);
        const int right = apexOf(b, a);
        remove(a, b, left);
        remove(b, a, right);
        add(a, right, left);
        add(b, left, right);
        return {left, right};
    }

    bool isDelaunay(const Edge& edge) const {
        constexpr double doubt = 1e-6;  // In radians; four points on a circle are left as they are.
        const std::vector<Vec3>& at = points_.rounded();
        double angles = 0;
        for (const int apex : {apexOf(edge.first, edge.second), apexOf(edge.second, edge.first)}) {
            if (apex < 0) return true;
            angles += angleBetween(at[edge.first] - at[apex], at[edge.second] - at[apex]);
        }
        return angles <= pi + doubt;
    }

    void makeDelaunay(std::vector<Edge> suspects) {
        // The angles between points that are closer than rounding are noise, and could keep this going for ever.
        for (size_t flipsLeft = apexes_.size(); !suspects.empty() && flipsLeft > 0;) {
            const Edge edge = suspects.back();
            suspects.pop_back();
            if (isDelaunay(edge) || fixed_.contains(std::minmax(edge.first, edge.second)) || !canFlip(edge)) continue;
            const auto [left, right] = flip(edge);
            --flipsLeft;
            for (const int end : {edge.first, edge.second})
                suspects.insert(suspects.end(), {{end, left}, {end, right}});
        }
    }

    const ExactPoints& points_;
    int axis_;
    int sense_;
    std::map<Edge, int> apexes_;  ///< For each side of each triangle, in its own direction.
    std::set<Edge> fixed_;
    std::array<int, 3> latest_{};
    std::minstd_rand random_;
};

}  // namespace

std::vector<std::array<int, 3>> constrainedTriangulation(const ExactPoints& points, const std::array<int, 3>& corners,
                                                         int axis, std::span<const int> inner,
                                                         std::span<const Edge> constraints) {
    Triangulation triangulation(points, corners, axis);
    for (const int point : inner) triangulation.insert(point);
    for (const auto& [from, to] : constraints) triangulation.constrain(from, to);
    return triangulation.triangles();
}

}  // namespace brepair::repairing

#include "core/mesh/patch.h"

#include <algorithm>
#include <numeric>

#include "core/mesh/ears.h"

namespace brepair::patching {
namespace {

/// The programme is cubic; at this many corners it takes a few milliseconds.
constexpr size_t longestProgramme = 120;

/// Weights that outrank any area, which is about 1 in all, and each other.
constexpr double flatPenalty = 1e2;
constexpr double foldPenalty = 1e4;
constexpr double doubleEdgePenalty = 1e6;

/// A loop is planar if it strays from its plane by less than this share of its perimeter.
constexpr double planarShare = 1e-4;

class Programme {
public:
    Programme(const Loop& points, const std::vector<int>& corners, const PatchRules& rules)
        : corners_(corners), rules_(rules), count_(int(corners.size())), cells_(corners.size() * corners.size()) {
        for (const int corner : corners) loop_.push_back(points[corner]);
        const Vec3 area = areaVectorOf(loop_);
        const double perimeter = perimeterOf(loop_);
        areaScale_ = std::max(norm(area), planarShare * perimeter * perimeter);
        const bool planar = std::ranges::all_of(
            loop_, [&](const Vec3& p) { return std::abs(dot(p - loop_[0], unit(area))) <= planarShare * perimeter; });
        if (planar) normal_ = area;
        for (int i = 0; i < count_; ++i)
            for (int k = i + 1; k < count_; ++k) cell(i, k).length = distance(loop_[i], loop_[k]);
    }

    void solve(Patch& patch) {
        for (int span = 2; span < count_; ++span)
            for (int i = 0; i + span < count_; ++i) solveCell(i, i + span);
        for (std::vector<std::array<int, 2>> pending = {{0, count_ - 1}}; !pending.empty();) {
            const auto [i, k] = pending.back();
            pending.pop_back();
            if (k - i < 2) continue;
            const int j = cell(i, k).apex;
            patch.push_back({corners_[i], corners_[j], corners_[k]});
            pending.insert(pending.end(), {{i, j}, {j, k}});
        }
    }

private:
    /// The best way to span the corners from i to k.
    struct Cell {
        double weight = 0;
        double length = 0;
        int apex = 0;
    };

    Cell& cell(int i, int k) { return cells_[i * count_ + k]; }

    double weightOf(int i, int j, int k) {
        const auto [shortest, longest] = std::minmax({cell(i, j).length, cell(j, k).length, cell(i, k).length});
        const Vec3 normal = cross(loop_[j] - loop_[i], loop_[k] - loop_[i]);
        const double area = norm(normal) / 2;
        if (2 * area <= rules_.resolution * longest) return flatPenalty;
        const double weight =
            rules_.areaWeight * area / areaScale_ + rules_.aspectWeight * longest / shortest / (count_ - 2);
        const double total = rules_.areaWeight + rules_.aspectWeight;
        return (total > 0 ? std::min(weight / total, flatPenalty) : 0) + (dot(normal, normal_) < 0 ? foldPenalty : 0);
    }

    void solveCell(int i, int k) {
        Cell& best = cell(i, k);
        best.weight = Box::huge;
        for (int j = i + 1; j < k; ++j) {
            const double sides = cell(i, j).weight + cell(j, k).weight;
            if (sides >= best.weight) continue;
            const double weight = sides + weightOf(i, j, k);
            if (weight < best.weight) best = {weight, best.length, j};
        }
        if (k - i < count_ - 1 && rules_.isJoined && rules_.isJoined(corners_[i], corners_[k]))
            best.weight += doubleEdgePenalty;
    }

    const std::vector<int>& corners_;
    const PatchRules& rules_;
    int count_;
    std::vector<Cell> cells_;
    Loop loop_;
    Vec3 normal_;  ///< Zero unless the loop is planar.
    double areaScale_ = 0;
};

int nearestTo(const Vec3& point, const Loop& loop, const Vec3& shift) {
    return int(std::ranges::min_element(loop, {}, [&](const Vec3& p) { return squaredDistance(p + shift, point); }) -
               loop.begin());
}

}  // namespace

Vec3 areaVectorOf(const Loop& loop) {
    Vec3 sum;
    for (size_t i = 2; i < loop.size(); ++i) sum += cross(loop[i - 1] - loop[0], loop[i] - loop[0]);
    return sum / 2;
}

double perimeterOf(const Loop& loop) {
    double sum = 0;
    for (size_t i = 0; i < loop.size(); ++i) sum += distance(loop[i], loop[(i + 1) % loop.size()]);
    return sum;
}

double areaOf(const Patch& patch, const Loop& points) {
    double sum = 0;
    for (const auto [a, b, c] : patch) sum += norm(cross(points[b] - points[a], points[c] - points[a]));
    return sum / 2;
}

Patch capOf(const Loop& loop, const PatchRules& rules) {
    if (loop.size() < 3) return {};
    if (loop.size() == 3) return {{0, 1, 2}};
    Patch patch;
    std::vector<int> corners(loop.size());
    std::iota(corners.begin(), corners.end(), 0);
    if (loop.size() > longestProgramme)
        clipEars(shadowOf(loop, areaVectorOf(loop)), loop, corners, longestProgramme, rules.resolution, patch);
    Programme(loop, corners, rules).solve(patch);
    return patch;
}

Patch ringOf(std::span<const Loop> loops, double resolution) {
    Loop points;
    std::vector<int> sizes;
    for (const Loop& loop : loops) {
        points.insert(points.end(), loop.begin(), loop.end());
        sizes.push_back(int(loop.size()));
    }
    const Loop shadow = shadowOf(points, areaVectorOf(loops[0]));
    std::vector<int> corners = joinIslands(shadow, sizes);
    Patch patch;
    if (corners.empty()) return patch;
    clipEars(shadow, points, corners, 3, resolution, patch);
    patch.push_back({corners[0], corners[1], corners[2]});
    return patch;
}

Patch tubeOf(const Loop& first, const Loop& second) {
    const int n = int(first.size());
    const int m = int(second.size());
    auto centreOf = [](const Loop& loop) {
        Box box;
        for (const Vec3& point : loop) box.add(point);
        return box.centre();
    };
    const Vec3 shift = centreOf(first) - centreOf(second);
    const int secondStart = nearestTo(first[0], second, shift);
    const int firstStart = nearestTo(second[secondStart] + shift, first, {});
    auto a = [&](int step) { return (firstStart + step) % n; };
    auto b = [&](int step) { return (secondStart + 2 * m - step) % m; };

    // Advancing by share of the perimeter keeps the two sides abreast however their corners are spaced.
    const std::array perimeters = {perimeterOf(first), perimeterOf(second)};
    std::array<double, 2> done{};
    Patch patch;
    for (int i = 0, j = 0; i < n || j < m;) {
        const double firstStep = distance(first[a(i)], first[a(i + 1)]) / perimeters[0];
        const double secondStep = distance(second[b(j)], second[b(j + 1)]) / perimeters[1];
        if (j == m || (i < n && done[0] + firstStep / 2 <= done[1] + secondStep / 2)) {
            patch.push_back({a(i), a(i + 1), n + b(j)});
            done[0] += firstStep;
            ++i;
        } else {
            patch.push_back({n + b(j + 1), n + b(j), a(i)});
            done[1] += secondStep;
            ++j;
        }
    }
    return patch;
}

}  // namespace brepair::patching

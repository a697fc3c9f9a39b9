#include "core/mesh/shadow.h"

#include <algorithm>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/predicates.h"

namespace brepair {
namespace {

/// A half-edge as it is seen.
struct Side {
    std::array<int, 2> vertices;
    std::array<Coordinates, 2> ends;
};

int turnOf(const Coordinates& p, const Coordinates& q, const Coordinates& r) { return certainTurn(p, q, r, 2); }

/// Whether two sides may meet other than in one vertex of both.
bool mayMeet(const Side& a, const Side& b) {
    for (int k = 0; k < 2; ++k) {
        const auto [low, high] = std::minmax(a.ends[0][k], a.ends[1][k]);
        if (low > std::max(b.ends[0][k], b.ends[1][k]) || high < std::min(b.ends[0][k], b.ends[1][k])) return false;
    }
    for (int ends = 0; ends < 4; ++ends) {
        if (a.vertices[ends / 2] != b.vertices[ends % 2]) continue;
        const Coordinates& corner = a.ends[ends / 2];
        const Coordinates& p = a.ends[1 - ends / 2];
        const Coordinates& q = b.ends[1 - ends % 2];
        return turnOf(corner, p, q) == 0 &&
               (p[0] - corner[0]) * (q[0] - corner[0]) + (p[1] - corner[1]) * (q[1] - corner[1]) >= 0;
    }
    auto isBeside = [](const Side& line, const Side& other) {
        return turnOf(line.ends[0], line.ends[1], other.ends[0]) * turnOf(line.ends[0], line.ends[1], other.ends[1]) >
               0;
    };
    return !isBeside(a, b) && !isBeside(b, a);
}

/// By a sweep, which gives up after `budget` pairs.
bool mayAnyMeet(const std::vector<Side>& sides, int64_t budget) {
    constexpr double skew = 0.4321;  // So that no designer's straight line comes all at once.
    constexpr double rounding = 1e-15;
    struct Span {
        double low, high;
        int side;
    };
    std::vector<Span> spans;
    spans.reserve(sides.size());
    for (const Side& side : sides) {
        const auto& [p, q] = side.ends;
        const double margin = rounding * (std::abs(p[0]) + std::abs(p[1]) + std::abs(q[0]) + std::abs(q[1]));
        const auto [low, high] = std::minmax({p[0] + skew * p[1], q[0] + skew * q[1]});
        spans.push_back({low - margin, high + margin, int(spans.size())});
    }
    std::ranges::sort(spans, {}, &Span::low);
    for (size_t i = 0; i < spans.size(); ++i)
        for (size_t j = i + 1; j < spans.size() && spans[j].low <= spans[i].high; ++j)
            if (--budget < 0 || mayMeet(sides[spans[i].side], sides[spans[j].side])) return true;
    return false;
}

/// A vertex, and an end that is there: 2 s is the start of side s and 2 s + 1 its end.
using End = std::pair<int, int>;

/// Whether the sides at one vertex leave and arrive by turns as one goes round it. Else they cross there.
bool alternate(const std::vector<Side>& sides, std::span<const End> ends) {
    if (ends.size() == 2) return ends[0].second % 2 != ends[1].second % 2;
    constexpr double certainAngle = 1e-9;
    std::vector<std::pair<double, int>> spokes;
    for (const auto& [vertex, end] : ends) {
        const Coordinates& from = sides[end / 2].ends[end % 2];
        const Coordinates& to = sides[end / 2].ends[1 - end % 2];
        spokes.emplace_back(std::atan2(to[1] - from[1], to[0] - from[0]), end % 2);
    }
    std::ranges::sort(spokes);
    for (size_t i = 1; i < spokes.size(); ++i)
        if (spokes[i].second == spokes[i - 1].second || spokes[i].first - spokes[i - 1].first < certainAngle)
            return false;
    return spokes.size() % 2 == 0;
}

/// Whether just one of the connected parts of a rim that does not cross itself runs anticlockwise.
bool hasOneOutline(const std::vector<Side>& sides) {
    std::vector<End> ends;
    ends.reserve(2 * sides.size());
    for (const Side& side : sides)
        for (const int vertex : side.vertices) ends.emplace_back(vertex, int(ends.size()));
    std::ranges::sort(ends);
    DisjointSets parts(sides.size());
    for (size_t first = 0, last = 0; first < ends.size(); first = last) {
        for (; last < ends.size() && ends[last].first == ends[first].first; ++last)
            parts.unite(ends[first].second / 2, ends[last].second / 2);
        if (!alternate(sides, {ends.data() + first, last - first})) return false;
    }
    // Each area is taken at its largest, so that a part is a hole only if it certainly is.
    constexpr double rounding = 1e-9;
    std::vector<double> areas(sides.size());
    for (int s = 0; s < int(sides.size()); ++s) {
        const Coordinates& origin = sides[parts.find(s)].ends[0];
        const auto& [p, q] = sides[s].ends;
        const double left = (p[0] - origin[0]) * (q[1] - origin[1]);
        const double right = (p[1] - origin[1]) * (q[0] - origin[0]);
        areas[parts.find(s)] += left - right + rounding * (std::abs(left) + std::abs(right));
    }
    int outlines = 0;
    for (int s = 0; s < int(sides.size()); ++s) outlines += int(parts.find(s) == s && areas[s] >= 0);
    return outlines == 1;
}

}  // namespace

bool castsSingleShadow(const Mesh& mesh, std::span<const int> rim, int axis, bool fromBehind, int count) {
    constexpr int64_t pairsPerTriangle = 64;
    const int x = (axis + (fromBehind ? 2 : 1)) % 3;
    const int y = 3 - axis - x;
    auto seen = [&](int v) { return Coordinates{coordinate(mesh.points[v], x), coordinate(mesh.points[v], y), 0}; };
    std::vector<Side> sides;
    sides.reserve(rim.size());
    for (const int h : rim) sides.push_back({{mesh.from(h), mesh.to(h)}, {seen(mesh.from(h)), seen(mesh.to(h))}});
    return !mayAnyMeet(sides, pairsPerTriangle * count) && hasOneOutline(sides);
}

}  // namespace brepair

#include "core/repair/exact_points.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace brepair::repairing {

ExactPoint exactOf(const Vec3& point) { return {point.X(), point.Y(), point.Z()}; }

Vec3 roundedOf(const ExactPoint& point) { return {point[0].get_d(), point[1].get_d(), point[2].get_d()}; }

Rational exactArea(const ExactPoint& p, const ExactPoint& q, const ExactPoint& r, int axis) {
    const int x = (axis + 1) % 3;
    const int y = (axis + 2) % 3;
    return (q[x] - p[x]) * (r[y] - p[y]) - (q[y] - p[y]) * (r[x] - p[x]);
}

ExactPoint exactNormal(const std::array<ExactPoint, 3>& triangle) {
    const auto& [a, b, c] = triangle;
    return {exactArea(a, b, c, 0), exactArea(a, b, c, 1), exactArea(a, b, c, 2)};
}

Rational exactHeight(const ExactPoint& point, const ExactPoint& origin, const ExactPoint& normal) {
    return normal[0] * (point[0] - origin[0]) + normal[1] * (point[1] - origin[1]) + normal[2] * (point[2] - origin[2]);
}

ExactPoint zeroBetween(const ExactPoint& p, const Rational& atP, const ExactPoint& q, const Rational& atQ) {
    const Rational share = atP / (atP - atQ);
    return {p[0] + (q[0] - p[0]) * share, p[1] + (q[1] - p[1]) * share, p[2] + (q[2] - p[2]) * share};
}

int filteredTurn(const Vec3& p, const Vec3& q, const Vec3& r, int axis) {
    const int x = (axis + 1) % 3;
    const int y = (axis + 2) % 3;
    const Vec3 u = q - p;
    const Vec3 v = r - p;
    const double area = coordinate(u, x) * coordinate(v, y) - coordinate(u, y) * coordinate(v, x);
    // Each difference is off by less than this, which also covers the rounding of the products.
    const double error = 8 * std::numeric_limits<double>::epsilon() * std::max({norm(p), norm(q), norm(r)});
    const double margin = 2 * error * (norm(u) + norm(v) + error);
    return int(area > margin) - int(area < -margin);
}

ExactPoints::ExactPoints(std::vector<Vec3> vertices)
    : rounded_(std::move(vertices)), vertexCount_(int(rounded_.size())) {}

int ExactPoints::add(const ExactPoint& point) {
    const Vec3 near = roundedOf(point);
    auto keyOf = [](const Vec3& p) { return std::array{p.X(), p.Y(), p.Z()}; };
    const auto end = rounded_.begin() + vertexCount_;
    const auto vertex = std::ranges::lower_bound(rounded_.begin(), end, keyOf(near), {}, keyOf);
    if (vertex != end && keyOf(*vertex) == keyOf(near) && exactOf(near) == point) return int(vertex - rounded_.begin());

    const auto [entry, isNew] = ids_.try_emplace(point, int(rounded_.size()));
    if (isNew) {
        rounded_.push_back(near);
        made_.push_back(&entry->first);
    }
    return entry->second;
}

int ExactPoints::turn(int p, int q, int r, int axis) const {
    if (p == q || q == r || r == p) return 0;
    const int certain = filteredTurn(rounded_[p], rounded_[q], rounded_[r], axis);
    return certain != 0 ? certain : sgn(exactArea(exact(p), exact(q), exact(r), axis));
}

}  // namespace brepair::repairing

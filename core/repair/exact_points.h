#pragma once

#include <gmpxx.h>

#include <array>
#include <map>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair::repairing {

using Rational = mpq_class;
using ExactPoint = std::array<Rational, 3>;

ExactPoint exactOf(const Vec3& point);
/// Within one unit in the last place of each coordinate.
Vec3 roundedOf(const ExactPoint& point);

/// Twice the signed area of p, q, r seen along `axis`.
Rational exactArea(const ExactPoint& p, const ExactPoint& q, const ExactPoint& r, int axis);
ExactPoint exactNormal(const std::array<ExactPoint, 3>& triangle);
/// `dot(normal, point - origin)`.
Rational exactHeight(const ExactPoint& point, const ExactPoint& origin, const ExactPoint& normal);
/// Where a linear function is zero that has the values `atP` and `atQ`, which differ.
ExactPoint zeroBetween(const ExactPoint& p, const Rational& atP, const ExactPoint& q, const Rational& atQ);

/// The turn from p through q to r seen along `axis`, for points that `roundedOf` gave: 1, -1, or 0 if it is in doubt.
int filteredTurn(const Vec3& p, const Vec3& q, const Vec3& r, int axis);

/// The vertices of a mesh and the points that are constructed from them, with one id for each position. Its const
/// members may be called in parallel.
class ExactPoints {
public:
    /// \param vertices distinct and in ascending order, as `weld` leaves them. They keep their ids.
    explicit ExactPoints(std::vector<Vec3> vertices);

    int add(const ExactPoint& point);

    ExactPoint exact(int id) const { return id < vertexCount_ ? exactOf(rounded_[id]) : *made_[id - vertexCount_]; }
    const std::vector<Vec3>& rounded() const { return rounded_; }

    /// The exact turn from p through q to r seen along `axis`: 1, -1, or 0 on a line.
    int turn(int p, int q, int r, int axis) const;
    /// By x, then y, then z, which is also their order along any line that they lie on.
    bool precedes(int p, int q) const { return exact(p) < exact(q); }

private:
    std::vector<Vec3> rounded_;
    int vertexCount_;
    std::map<ExactPoint, int> ids_;
    std::vector<const ExactPoint*> made_;
};

}  // namespace brepair::repairing

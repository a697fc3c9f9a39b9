#pragma once

#include <array>

#include "core/geometry/vec.h"

namespace brepair {

/// A sum of weighted outer products of vectors with themselves.
struct Scatter {
    std::array<double, 9> sums{};

    void add(const Vec3& v, double weight = 1) {
        for (int i = 0; i < 3; ++i)
            for (int j = 0; j < 3; ++j) sums[3 * i + j] += weight * coordinate(v, i) * coordinate(v, j);
    }
};

/// Eigenvalues in rising order, with their unit vectors.
struct PrincipalAxes {
    std::array<double, 3> values;
    std::array<Vec3, 3> directions;
};

PrincipalAxes principalAxesOf(const Scatter& scatter);

/// Linear least squares in a handful of unknowns, by the normal equations.
class LeastSquares {
public:
    static constexpr int capacity = 7;
    using Row = std::array<double, capacity>;

    explicit LeastSquares(int unknowns) : unknowns_(unknowns) {}

    /// Asks for `row` . x = `value`.
    void add(const Row& row, double value, double weight = 1) {
        for (int i = 0; i < unknowns_; ++i) {
            const double scaled = weight * row[i];
            for (int j = 0; j <= i; ++j) matrix_[i * capacity + j] += scaled * row[j];
            right_[i] += scaled * value;
        }
    }

    /// \param damping Marquardt's factor; it keeps unknowns that the rows leave free near zero.
    Row solve(double damping = 1e-13) const;

private:
    int unknowns_;
    std::array<double, size_t(capacity) * capacity> matrix_{};
    Row right_{};
};

}  // namespace brepair

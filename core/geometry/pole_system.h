#pragma once

#include <Eigen/Core>

#include <algorithm>
#include <span>

#include "core/geometry/vec.h"

namespace brepair {

/// Normal equations whose matrix is a band, with three right-hand sides. Eigen has no solver for bands, and its sparse
/// one spends longer on ordering such small systems than this takes to solve them.
class BandSystem {
public:
    BandSystem(int size, int width)
        : band_(Eigen::MatrixXd::Zero(width + 1, size)), right_(Eigen::MatrixX3d::Zero(size, 3)) {}

    /// Asks for the sum of the terms (pole, factor), in rising order of pole, to be `value`.
    void add(std::span<const std::pair<int, double>> terms, const Vec3& value, double weight) {
        for (size_t i = 0; i < terms.size(); ++i) {
            const auto [column, factor] = terms[i];
            for (size_t j = i; j < terms.size(); ++j)
                band_(terms[j].first - column, column) += weight * factor * terms[j].second;
            right_.row(column) += weight * factor * Eigen::RowVector3d(value.X(), value.Y(), value.Z());
        }
    }

    /// By Cholesky's method, in place. \returns false if the matrix is singular.
    bool solve() {
        const Eigen::Index size = band_.cols();
        auto below = [&](Eigen::Index i) { return std::min(band_.rows(), size - i) - 1; };
        for (Eigen::Index i = 0; i < size; ++i) {
            if (!(band_(0, i) > 0)) return false;
            const Eigen::Index count = below(i);
            band_.col(i) /= std::sqrt(band_(0, i));
            for (Eigen::Index j = 1; j <= count; ++j)
                band_.col(i + j).head(count - j + 1) -= band_(j, i) * band_.col(i).segment(j, count - j + 1);
            for (int k = 0; k < 3; ++k) {
                right_(i, k) /= band_(0, i);
                right_.col(k).segment(i + 1, count) -= right_(i, k) * band_.col(i).segment(1, count);
            }
        }
        for (Eigen::Index i = size - 1; i >= 0; --i)
            for (int k = 0; k < 3; ++k)
                right_(i, k) =
                    (right_(i, k) - band_.col(i).segment(1, below(i)).dot(right_.col(k).segment(i + 1, below(i)))) /
                    band_(0, i);
        return true;
    }

    Vec3 solution(int pole) const { return {right_(pole, 0), right_(pole, 1), right_(pole, 2)}; }

private:
    Eigen::MatrixXd band_;  ///< Column i holds the entries (i, i), (i + 1, i) and so on.
    Eigen::MatrixX3d right_;
};

/// The poles, numbered along the shorter side first to keep the band narrow.
struct Net {
    int rows, columns;
    int index(int i, int j) const { return rows < columns ? j * rows + i : i * columns + j; }
};

}  // namespace brepair

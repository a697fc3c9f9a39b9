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
    using Terms = std::span<const std::pair<int, double>>;

    BandSystem(int size, int width)
        : band_(Eigen::MatrixXd::Zero(width + 1, size)), right_(Eigen::MatrixX3d::Zero(size, 3)) {}

    /// Asks for the sum of the terms (pole, factor), in rising order of pole, to be `value`. After `solve` the matrix
    /// is fixed, and this only gives a new value to an equation that it was given before.
    void add(Terms terms, const Vec3& value, double weight);

    /// By Cholesky's method. The right-hand sides then start again from zero.
    /// \returns false if the matrix is singular.
    bool solve();

    Vec3 solution(int pole) const { return {solution_(pole, 0), solution_(pole, 1), solution_(pole, 2)}; }

private:
    bool factor();

    Eigen::MatrixXd band_;  ///< Column i holds the entries (i, i), (i + 1, i) and so on.
    Eigen::MatrixX3d right_, solution_;
    bool factored_ = false;
};

/// The poles, numbered along the shorter side first to keep the band narrow.
struct Net {
    int rows, columns;
    int index(int i, int j) const { return rows < columns ? j * rows + i : i * columns + j; }
};

}  // namespace brepair

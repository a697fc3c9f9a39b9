#include "core/geometry/linear.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace brepair {

PrincipalAxes principalAxesOf(const Scatter& scatter) {
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver{Eigen::Matrix3d(scatter.sums.data())};
    PrincipalAxes axes;
    for (int i = 0; i < 3; ++i) {
        const auto direction = solver.eigenvectors().col(i);
        axes.values[i] = solver.eigenvalues()(i);
        axes.directions[i] = {direction.x(), direction.y(), direction.z()};
    }
    return axes;
}

LeastSquares::Row LeastSquares::solve(double damping) const {
    using Matrix = Eigen::Matrix<double, capacity, capacity, Eigen::RowMajor>;
    using Vector = Eigen::Matrix<double, capacity, 1>;
    Matrix matrix(matrix_.data());
    for (int i = 0; i < capacity; ++i) matrix(i, i) = matrix(i, i) > 0 ? matrix(i, i) * (1 + damping) : 1;
    Row solution{};
    const Eigen::LLT<Matrix> factors(matrix);
    if (factors.info() == Eigen::Success) Eigen::Map<Vector>(solution.data()) = factors.solve(Vector(right_.data()));
    return solution;
}

}  // namespace brepair

#include "core/geometry/normal_equations.h"

#include <Eigen/SparseCholesky>

#include <utility>

namespace brepair {

struct NormalEquations::State {
    int unknowns = 0;
    int sides = 0;
    bool factored = false;
    std::vector<double> right;
    std::vector<Eigen::Triplet<double>> entries;
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
};

NormalEquations::NormalEquations(int unknowns, int sides) : state_(std::make_unique<State>()) {
    state_->unknowns = unknowns;
    state_->sides = sides;
    state_->right.resize(size_t(unknowns) * sides);
}

NormalEquations::~NormalEquations() = default;

void NormalEquations::add(std::span<const int> unknowns, std::span<const double> rows, std::span<const double> values,
                          double weight) {
    const size_t width = unknowns.size();
    const size_t sides = state_->sides;
    const size_t count = rows.size() / width;
    for (size_t i = 0; i < width; ++i) {
        for (size_t row = 0; row < count; ++row)
            for (size_t side = 0; side < sides; ++side)
                state_->right[unknowns[i] * sides + side] +=
                    weight * rows[row * width + i] * values[row * sides + side];
        for (size_t j = 0; j < width && !state_->factored; ++j) {
            if (unknowns[j] > unknowns[i]) continue;
            double sum = 0;
            for (size_t row = 0; row < count; ++row) sum += rows[row * width + i] * rows[row * width + j];
            state_->entries.emplace_back(unknowns[i], unknowns[j], weight * sum);
        }
    }
}

void NormalEquations::hold(int unknown, double weight) { state_->entries.emplace_back(unknown, unknown, weight); }

std::vector<double> NormalEquations::solve() {
    State& state = *state_;
    if (!state.factored) {
        Eigen::SparseMatrix<double> matrix(state.unknowns, state.unknowns);
        matrix.setFromTriplets(state.entries.begin(), state.entries.end());
        state.factors.compute(matrix);
        state.factored = true;
    }
    if (state.factors.info() != Eigen::Success) return {};
    std::vector<double> solution(state.right.size());
    Eigen::VectorXd column(state.unknowns);
    for (int side = 0; side < state.sides; ++side) {
        for (int i = 0; i < state.unknowns; ++i) column[i] = std::exchange(state.right[i * state.sides + side], 0);
        column = state.factors.solve(column).eval();
        if (!column.allFinite()) return {};
        for (int i = 0; i < state.unknowns; ++i) solution[i * state.sides + side] = column[i];
    }
    return solution;
}

}  // namespace brepair

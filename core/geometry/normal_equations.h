#pragma once

#include <memory>
#include <span>
#include <vector>

namespace brepair {

/// Sparse linear least squares, for one or more right-hand sides with the same matrix.
class NormalEquations {
public:
    NormalEquations(int unknowns, int sides);
    ~NormalEquations();
    NormalEquations(const NormalEquations&) = delete;
    NormalEquations& operator=(const NormalEquations&) = delete;

    /// Adds equations in the same few unknowns. Each has its factors in `rows`, and a value for each side in `values`.
    void add(std::span<const int> unknowns, std::span<const double> rows, std::span<const double> values,
             double weight);

    /// Asks for an unknown to be zero.
    void hold(int unknown, double weight);

    /// The sides of each unknown in turn; empty if the matrix is singular. From then on the matrix is fixed, and the
    /// right-hand sides start again from zero: `add` then only gives new values to equations that it was given before.
    std::vector<double> solve();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace brepair

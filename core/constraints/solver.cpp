#include "core/constraints/solver.h"

#include <Eigen/SparseCholesky>

#include <algorithm>
#include <limits>

namespace brepair::regular {
namespace {

/// The cost of moving each variable, against that of a residual: small, so that the equations come first.
std::vector<double> stiffnessOf(const Model& model) {
    constexpr double damping = 1e-9;
    constexpr double widestRatio = 300;  // Keeps the matrix within the reach of double precision.
    std::vector<double> stiffness(model.values.size());
    for (const auto& [first, count, covariance] : model.priors())
        for (int i = 0; i < count; ++i)
            stiffness[first + i] =
                damping * std::clamp(model.noise() * model.noise() / covariance[i][i], 1 / widestRatio, widestRatio);
    return stiffness;
}

bool takeStep(Model& model, std::span<const Demand> demands, const std::vector<double>& stiffness) {
    const auto count = Eigen::Index(stiffness.size());
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(stiffness.size() + demands.size());
    Eigen::VectorXd pull = Eigen::VectorXd::Zero(count);
    for (int v = 0; v < count; ++v) entries.emplace_back(v, v, stiffness[v]);
    for (const Demand& demand : demands) {
        const std::vector<Row> rows = model.linearise(*demand.clause);
        for (size_t i = 0; i < rows.size(); ++i) {
            if (!demand.rows[i]) continue;
            for (const Term& a : rows[i].gradient) {
                pull[a.variable] -= a.factor * rows[i].residual;
                for (const Term& b : rows[i].gradient)
                    if (a.variable >= b.variable) entries.emplace_back(a.variable, b.variable, a.factor * b.factor);
            }
        }
    }
    Eigen::SparseMatrix<double> normal(count, count);
    normal.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(normal);
    if (factors.info() != Eigen::Success) return false;
    const Eigen::VectorXd step = factors.solve(pull);
    if (!step.allFinite()) return false;
    for (int v = 0; v < count; ++v) model.values[v] += step[v];
    return true;
}

}  // namespace

double missOf(const Model& model, const Demand& demand) {
    const Clause::Residuals residuals = model.residualsOf(*demand.clause);
    double miss = 0;
    for (int i = 0; i < demand.clause->count; ++i) {
        if (!demand.rows[i]) continue;
        if (std::isnan(residuals[i])) return std::numeric_limits<double>::infinity();
        miss = std::max(miss, std::abs(residuals[i]));
    }
    return miss;
}

bool solve(Model& model, std::span<const Demand> demands, double tolerance) {
    constexpr int mostSteps = 25;
    constexpr int mostStalls = 2;  // Steps that fail to halve the widest residual.
    const std::vector<double> stiffness = stiffnessOf(model);
    double least = std::numeric_limits<double>::infinity();
    for (int step = 0, stalls = 0; step < mostSteps; ++step) {
        double miss = 0;
        for (const Demand& demand : demands) miss = std::max(miss, missOf(model, demand));
        if (miss <= tolerance) return true;
        if (!(miss < least / 2) && ++stalls > mostStalls) return false;
        least = std::min(least, miss);
        if (model.values.empty() || !takeStep(model, demands, stiffness)) return false;
    }
    return false;
}

}  // namespace brepair::regular

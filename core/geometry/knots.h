#pragma once

#include <TColStd_Array1OfReal.hxx>

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

namespace brepair {

/// The knots of a clamped B-spline, each as often as it counts. Spans are numbered by the first pole that weighs in
/// them.
class Knots {
public:
    static constexpr int anyDegree = 25;  ///< The highest that OCCT allows.

    /// Of the poles of a span.
    template <int Degree>
    struct Weights {
        int span = 0;
        std::array<double, Degree + 1> values{1};
        std::array<double, Degree + 1> slopes{};
    };

    /// \param scale multiplies the parameters.
    Knots(const TColStd_Array1OfReal& sequence, int highest, double scale = 1) : degree_(highest) {
        for (const double knot : sequence) knots_.push_back(knot * scale);
    }

    int degree() const { return degree_; }
    int poleCount() const { return int(knots_.size()) - degree_ - 1; }
    int spanCount() const { return poleCount() - degree_; }
    double extent() const { return knots_.back() - knots_.front(); }

    int spanAt(double t) const {
        const auto first = knots_.begin() + degree_ + 1;
        return int(std::upper_bound(first, knots_.end() - degree_ - 1, t) - first);
    }
    double widthOf(int span) const { return knots_[span + degree_ + 1] - knots_[span + degree_]; }
    double middleOf(int span) const { return (knots_[span + degree_ + 1] + knots_[span + degree_]) / 2; }

    /// Where a pole weighs most (its Greville abscissa), and the stretch that it stands for.
    double grevilleOf(int pole) const {
        return std::accumulate(&knots_[pole + 1], &knots_[pole + 1 + degree_], 0.0) / degree_;
    }
    double shareOf(int pole) const { return (knots_[pole + degree_ + 1] - knots_[pole]) / (degree_ + 1); }

    /// By the recurrence of Cox and de Boor. `Degree` is that of the knots, or `anyDegree`.
    template <int Degree>
    Weights<Degree> weightsAt(double t) const {
        const int highest = Degree == anyDegree ? degree_ : Degree;
        Weights<Degree> weights{spanAt(t)};
        const double* next = &knots_[weights.span + highest + 1];
#pragma GCC unroll 3
        for (int order = 1; order <= highest; ++order) {
            double carried = 0;
#pragma GCC unroll 3
            for (int i = 0; i < order; ++i) {
                const double part = weights.values[i] / (next[i] - next[i - order]);
                weights.values[i] = carried + (next[i] - t) * part;
                carried = (t - next[i - order]) * part;
                if (order < highest) continue;
                weights.slopes[i] -= highest * part;
                weights.slopes[i + 1] += highest * part;
            }
            weights.values[order] = carried;
        }
        return weights;
    }

private:
    int degree_;
    std::vector<double> knots_;
};

}  // namespace brepair

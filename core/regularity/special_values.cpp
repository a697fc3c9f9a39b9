#include "core/regularity/special_values.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

#include "core/geometry/vec.h"

namespace brepair::regular {
namespace {

constexpr double inch = 25.4;

/// Of all dimensions, `share` are drawn as multiples of one `parts`-th of a unit.
struct Habit {
    int parts;
    double share;
};

/// The share of dimensions that follow from others, and so are no round number.
constexpr double arbitrary = 0.25;

constexpr std::array<Habit, 8> metric{
    {{1, 0.25}, {2, 0.15}, {4, 0.04}, {10, 0.14}, {20, 0.1}, {40, 0.02}, {100, 0.04}, {200, 0.01}}};
constexpr std::array<Habit, 8> imperial{
    {{2, 0.05}, {8, 0.15}, {16, 0.15}, {32, 0.12}, {64, 0.08}, {128, 0.02}, {100, 0.1}, {1000, 0.08}}};
/// In half turns.
constexpr std::array<Habit, 6> turns{{{4, 0.25}, {12, 0.2}, {36, 0.1}, {180, 0.12}, {360, 0.03}, {1800, 0.01}}};

/// The probability that a designer chooses one given fraction, for each unit of the range of choice.
double massOf(const Fraction& fraction, std::span<const Habit> habits) {
    double mass = 0;
    for (const Habit& habit : habits)
        if (habit.parts % fraction.denominator == 0) mass += habit.share / habit.parts;
    return mass;
}

class Search {
public:
    Search(double measured, double spread, double gate) : measured_(measured), spread_(spread), gate_(gate) {}

    /// The simple fractions of `unit`, and the nearest step of each habit, whose denominators those need not reach.
    std::vector<Fraction> fractionsOf(double unit, std::span<const Habit> habits = {}) const {
        const double tolerance = gate_ * spread_ / unit;
        std::vector<Fraction> fractions = simpleFractions(measured_ / unit, tolerance);
        for (const Habit& habit : habits) {
            for (const Fraction& steps : simpleFractions(measured_ / unit * habit.parts, tolerance * habit.parts, 1)) {
                const int64_t common = std::gcd(steps.numerator, int64_t(habit.parts));
                fractions.push_back({steps.numerator / common, habit.parts / common});
            }
        }
        return fractions;
    }

    /// \param mass its prior probability, times the range from which an arbitrary value would come.
    void offer(SpecialValue candidate, double mass) {
        const double error = (candidate.value - measured_) / spread_;
        candidate.odds = mass * std::exp(-error * error / 2) / (std::sqrt(2 * pi) * spread_ * arbitrary);
        if (std::abs(error) <= gate_ && candidate.odds > (best_ ? best_->odds : 0)) best_ = candidate;
    }

    const std::optional<SpecialValue>& best() const { return best_; }

private:
    double measured_, spread_, gate_;
    std::optional<SpecialValue> best_;
};

}  // namespace

std::optional<SpecialValue> specialLength(double length, double spread, double gate, double inches) {
    Search search(length, spread, gate);
    for (const Fraction& f : search.fractionsOf(1, metric))
        if (f.numerator != 0) search.offer({f.value(), 0, f.denominator}, (1 - inches) * massOf(f, metric));
    for (const Fraction& f : search.fractionsOf(inch, imperial))
        if (f.numerator != 0)
            search.offer({f.value() * inch, 0, f.denominator, true}, inches * inch * massOf(f, imperial));
    return search.best();
}

std::optional<SpecialValue> specialAngle(double angle, double spread, double gate) {
    // Odd parts of a turn and slopes such as 1:3 are rare, and rarer the longer they are to write.
    constexpr double oddShare = 0.02;
    auto oddMass = [](const Fraction& f) {
        return oddShare / std::pow(double(std::max(f.denominator, f.numerator)), 3);
    };
    Search search(angle, spread, gate);
    for (const Fraction& f : search.fractionsOf(pi, turns))
        search.offer({f.value() * pi, 0, f.denominator / std::gcd(f.denominator, int64_t(180))},
                     pi * (massOf(f, turns) + oddMass(f)));
    const double slope = std::tan(angle);
    for (const Fraction& f : simpleFractions(slope, gate * spread * (1 + slope * slope)))
        if (f.numerator > 0) search.offer({std::atan(f.value()), 0, 10 * f.denominator}, oddMass(f));
    return search.best();
}

}  // namespace brepair::regular

#include "core/regularity/fractions.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace brepair::regular {
namespace {

Fraction sumOf(const Fraction& a, int64_t numerator, int64_t denominator) {
    const int64_t p = a.numerator * denominator + numerator * a.denominator;
    const int64_t q = a.denominator * denominator;
    const int64_t common = std::gcd(p, q);
    return {p / common, q / common};
}

}  // namespace

std::vector<Fraction> simpleFractions(double value, double tolerance, int limit) {
    constexpr double largest = 1e12;  // Beyond it a double has no fractional part to speak of.
    std::vector<Fraction> found;
    if (!(std::abs(value) < largest)) return found;
    auto offer = [&](const Fraction& fraction) {
        if (std::abs(fraction.value() - value) <= tolerance && std::ranges::find(found, fraction) == found.end())
            found.push_back(fraction);
    };
    for (int m = 1; m <= limit; ++m) {
        const Fraction rough = sumOf({}, std::llround(value * m), m);
        offer(rough);
        const double rest = value - rough.value();
        if (rough.denominator != m || std::abs(rest) * limit * limit < 0.5) continue;
        const Fraction finer = sumOf(rough, rest < 0 ? -1 : 1, std::llround(1 / std::abs(rest)));
        if (finer.denominator <= limit * limit) offer(finer);
    }
    std::ranges::stable_sort(found, {}, &Fraction::denominator);
    return found;
}

}  // namespace brepair::regular

#pragma once

#include <cstdint>
#include <vector>

namespace brepair::regular {

/// In lowest terms, with a positive denominator.
struct Fraction {
    int64_t numerator = 0;
    int64_t denominator = 1;

    double value() const { return double(numerator) / double(denominator); }
    bool operator==(const Fraction&) const = default;
};

/// Simple fractions within `tolerance` of `value`, by rising denominator: all those with a denominator up to `limit`,
/// and those that Langbein's search finds by approximating each remainder in turn, up to `limit` squared.
std::vector<Fraction> simpleFractions(double value, double tolerance, int limit = 10);

}  // namespace brepair::regular

#pragma once

#include <optional>

#include "core/regularity/fractions.h"

namespace brepair::regular {

/// A number that a designer might have typed.
struct SpecialValue {
    double value = 0;  ///< In mm or radians.
    /// How much likelier it is than that the true value is arbitrary; above 1 it is believed.
    double odds = 0;
    int64_t denominator = 1;  ///< Of the fraction of its unit: a millimetre, an inch or a degree.
    bool inInches = false;
};

/// The likeliest special length in millimetres or inches for a measured one, within `gate` standard deviations.
/// \param inches the share of the part's dimensions that are taken to be in inches, from 0 to 1.
std::optional<SpecialValue> specialLength(double length, double spread, double gate, double inches);

/// Likewise among whole and half degrees, simple parts of a turn, and simple slopes.
std::optional<SpecialValue> specialAngle(double angle, double spread, double gate);

}  // namespace brepair::regular

#pragma once

#include <string>
#include <vector>

#include "core/decisions/outcome.h"
#include "core/layout/form_features.h"

/// What the summary, the report and the viewer call the parts of an outcome.
namespace brepair {

/// The power of ten to which its input supports a length, in mm.
double stepOf(const Outcome& outcome);

/// None for a mesh.
std::vector<FormFeatures> featuresOf(const Outcome& outcome);

/// Alike decisions.
struct Repairs {
    std::string name;  ///< "85 cracks closed, up to 0.04 mm".
    std::vector<int> decisions;
    bool changed = true;  ///< False if they left things as they were.
};

/// Every decision of the repair, but those that found a body sound.
std::vector<Repairs> repairsOf(const std::vector<Decision>& decisions);

/// A size to two digits, with its unit and no exponent.
std::string roughLengthOf(double millimetres);

/// A sentence with no exponents, whose dimensions are rounded to `step`.
std::string tidied(std::string_view text, double step);

}  // namespace brepair

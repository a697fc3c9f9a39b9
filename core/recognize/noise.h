#pragma once

#include <optional>

#include "core/recognize/survey.h"

namespace brepair {

/// How far, in mm, rounding alone can have moved a vertex off its surface: single precision, or the few decimals of a
/// text file.
double precisionOf(const Mesh& mesh);

/// To which a text file has rounded the coordinates: so many decimals, or so many significant digits.
struct Grid {
    double step = 0;    ///< In mm, where it is coarsest.
    double decade = 0;  ///< With significant digits, that of the coordinates there; else 0.

    double stepAt(const Vec3& point) const;
};

/// A part with round dimensions lies on a coarse grid by design, so one is believed only if curved faces lie on it too.
std::optional<Grid> gridOf(const Survey& survey);

}  // namespace brepair

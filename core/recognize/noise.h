#pragma once

#include "core/recognize/survey.h"

namespace brepair {

/// How far, in mm, rounding alone can have moved a vertex off its surface: single precision, or the few decimals of a
/// text file.
double precisionOf(const Mesh& mesh);

}  // namespace brepair

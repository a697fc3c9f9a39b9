#pragma once

#include "core/recognize/survey.h"

namespace brepair {

/// The pieces into which shallow creases divide connected triangles. A crease bends much more than the edges that run
/// beside it.
std::vector<std::vector<int>> splitAtCreases(const Survey& survey, const std::vector<int>& triangles, Marks& scratch);

using Halves = std::array<std::vector<int>, 2>;

/// Divides two or more connected triangles by a cut that is short, or that runs along a bend. Both halves are
/// connected.
Halves halve(const Survey& survey, const std::vector<int>& triangles, Marks& scratch);

}  // namespace brepair

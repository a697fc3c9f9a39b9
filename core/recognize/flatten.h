#pragma once

#include <gp_XY.hxx>

#include <algorithm>

#include "core/recognize/survey.h"

namespace brepair {

/// Lays connected triangles out in the plane by a least-squares conformal map, about as large as they are, with their
/// longest extent along u. The places are in the order of `vertices`, which is `survey.verticesOf(triangles)`.
/// \returns nothing if they do not lie flat without much stretching, as a tube or a closed shape does not.
std::vector<gp_XY> flatten(const Survey& survey, std::span<const int> triangles, std::span<const int> vertices);

inline int indexIn(std::span<const int> sorted, int id) {
    return int(std::ranges::lower_bound(sorted, id) - sorted.begin());
}

}  // namespace brepair

#pragma once

#include "core/geometry/box_tree.h"
#include "core/heal/quilt.h"

namespace brepair::healing {

/// Sheets that leave two rims at a cosine above this (10°) lie on each other.
inline constexpr double foldedCosine = 0.985;

/// A tree over some rims, which it knows by their place in the list.
BoxTree treeOf(const Quilt& quilt, const std::vector<int>& rims);

/// Whether two rims that are near each other at these parameters are only the two sides of one narrow sheet.
bool flankOneSheet(const Quilt& quilt, const Rim& a, double atA, const Rim& b, double atB);

/// For each open rim that runs along another, across what looks like a crack and not a hole, the distance in mm.
/// Ascending.
std::vector<double> measureCracks(const Quilt& quilt);

/// The width that takes in the commonest of the cracks that `tried` has left; 0 if there is none.
double reachFor(const std::vector<double>& cracks, double tried);

}  // namespace brepair::healing

#pragma once

#include <optional>

#include "core/geometry/box_tree.h"
#include "core/heal/quilt.h"
#include "core/stitch/borders.h"

/// How curved rims lie beside each other.
namespace brepair::healing {

/// Sheets that leave two rims at a cosine above this (10°) lie on each other.
inline constexpr double foldedCosine = 0.985;

inline bool areFolded(const Rim& a, const Rim& b) { return dot(a.middle.inward, b.middle.inward) > foldedCosine; }

/// A tree over some rims, which it knows by their place in the list.
BoxTree treeOf(const Quilt& quilt, const std::vector<int>& rims);

/// Whether two rims that are near each other at these parameters are only the two sides of one narrow sheet.
bool flankOneSheet(const Quilt& quilt, const Rim& a, double atA, const Rim& b, double atB);

/// RSVP's score for chains: two rims that run along each other from end to end, nowhere further apart than `reach`.
stitching::Match chainMatchOf(const Quilt& quilt, const Rim& first, const Rim& second, bool opposed, double reach);

/// A place where an open rim ends beside the inside of another that it runs along.
struct TJoint {
    int rim = 0;  ///< The one to cut.
    double t = 0;
    int stem = 0;  ///< The one that ends there.
    Segment link;
};

/// From the far end of each rim, which then keeps its index for the cuts before.
std::vector<TJoint> findTJoints(const Quilt& quilt, double reach);

}  // namespace brepair::healing

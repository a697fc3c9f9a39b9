#pragma once

#include <optional>

#include "core/geometry/box_tree.h"
#include "core/heal/face_set.h"
#include "core/stitch/borders.h"

/// How curved coedges lie beside each other.
namespace brepair::healing {

/// Faces that leave two coedges at a cosine above this (10°) lie on each other.
inline constexpr double foldedCosine = 0.985;

inline bool areFolded(const Coedge& a, const Coedge& b) { return dot(a.middle.inward, b.middle.inward) > foldedCosine; }

/// A tree over some coedges, which it knows by their place in the list.
BoxTree treeOf(const FaceSet& faceSet, const std::vector<int>& coedges);

/// Whether two coedges that are near each other at these parameters are only the two sides of one narrow face.
bool flankOneFace(const FaceSet& faceSet, const Coedge& a, double atA, const Coedge& b, double atB);

/// RSVP's score for chains: two coedges that run along each other from end to end, nowhere further apart than `reach`.
stitching::Match chainMatchOf(const FaceSet& faceSet, const Coedge& first, const Coedge& second, bool opposed,
                              double reach);

/// A place where an open coedge ends beside the inside of another that it runs along.
struct TJoint {
    int coedge = 0;  ///< The one to cut.
    double t = 0;
    int stem = 0;  ///< The one that ends there.
    Segment link;
};

/// From the far end of each coedge, which then keeps its index for the cuts before.
std::vector<TJoint> findTJoints(const FaceSet& faceSet, double reach);

}  // namespace brepair::healing

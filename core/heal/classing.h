#pragma once

#include "core/heal/openings.h"
#include "core/stitch/pieces.h"

namespace brepair::healing {

/// The openings that one patch would close: a loop with its islands, or the two ends of a wall.
struct Span {
    std::vector<const Opening*> openings;
    bool wall = false;
    bool parted = false;  ///< It runs along a seam that the user separated.
};

/// The class of each piece. Pieces that a patch would join are classed together.
/// \param reach how near a dangling piece is to the edge that it hangs on, in mm.
std::vector<stitching::Classing> classesOf(const FaceSet& faceSet, const Input& input, const Pieces& pieces,
                                           const std::vector<Span>& spans, double reach);

}  // namespace brepair::healing

#pragma once

#include "core/heal/record.h"

namespace brepair::healing {

/// A patch that was added, by its face, and the decision that tells of it.
struct Filling {
    int face = 0;
    int decision = 0;
};

/// Classifies the open pieces, drops those that dangle from another, and fills the holes of those that are bodies.
/// What stays open goes on record as a fault.
/// \param reach how near a dangling piece is to the edge that it hangs on, in mm.
std::vector<Filling> closeHoles(Matching& matching, double reach, bool fill, Record& record);

/// Takes a patch out again, and says why its hole stays open.
void withdraw(const Filling& filling, const std::string& why, FaceSet& faceSet, Record& record);

}  // namespace brepair::healing

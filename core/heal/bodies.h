#pragma once

#include "core/heal/record.h"

namespace brepair::healing {

/// Gathers the faces of each piece in a shell. Closed shells face outwards and become solids, or the voids of those
/// around them; open ones face as most of their faces did. Each piece and each orientation goes on record.
std::vector<TopoDS_Shape> bodiesOf(const FaceSet& faceSet, const Built& built, Record& record);

}  // namespace brepair::healing

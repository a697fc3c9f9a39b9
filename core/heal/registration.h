#pragma once

#include "core/heal/face_set.h"

namespace brepair::healing {

/// Looks for the least shift, turn and change of scale of each face that brings the joined coedges of `matched`
/// together. That keeps the type and the shape of every surface, and with them each tangency. Faces with no gap between
/// them move as one. It is done, to `loose`, only if it closes most of the gaps; otherwise their cause is another.
/// \param loose the same faces before they were matched.
/// \param limit the furthest that a face may move in all, in mm.
/// \returns whether anything moved.
bool registerFaces(const FaceSet& matched, double limit, FaceSet& loose);

}  // namespace brepair::healing

#pragma once

#include <Message_ProgressScope.hxx>

#include "core/repair/crossings.h"
#include "core/repair/editor.h"
#include "core/repair/precision.h"

namespace brepair::repairing {

/// The crossings that the repair answers for: those at a triangle that it touched, or all of them if the surface was
/// cracked by more than the noise of its coordinates. The overlap of borders that stay open is part of that opening.
std::vector<TrianglePair> crossingsToMend(const LinkedMesh& surface, const CrossingFinder& finder, bool cracked);

/// Direction `i` of an endless sequence that covers the sphere evenly.
Vec3 spreadDirection(int i);

/// Undoes crossings by flipping edges, placing vertices anew and collapsing short edges. No step raises the number of
/// crossings, and each keeps every vertex within `tolerance` of all that it stands for.
/// `pairs` is what `crossingsToMend` gives now. \returns what it gives afterwards.
/// \throws Cancelled if `progress` asks for it.
std::vector<TrianglePair> untangle(Editor& editor, CrossingFinder& finder, std::vector<TrianglePair> pairs,
                                   bool cracked, const Precision& precision, double tolerance,
                                   const Message_ProgressScope& progress);

}  // namespace brepair::repairing

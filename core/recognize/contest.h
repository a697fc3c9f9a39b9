#pragma once

#include "core/recognize/evidence.h"

namespace brepair {

/// One round of recognition at one tolerance: proposes surfaces for the free triangles, lets the proposals overlap,
/// and then awards the triangles to the fewest and simplest surfaces that are credible.
/// \param strict the tolerance is the mesh's own noise, so a fit is proof by itself; otherwise a region must also end
///        where a face would.
/// \returns whether any region was added.
bool holdContest(const Survey& survey, double tolerance, bool strict, Segmentation& segmentation, Fineness& fineness);

}  // namespace brepair

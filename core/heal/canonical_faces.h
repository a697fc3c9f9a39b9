#pragma once

#include "core/geometry/canonical.h"
#include "core/heal/face_set.h"

namespace brepair::healing {

/// For each face that is not analytic already, what it really is.
/// \param tolerance how far the two may be apart, in mm; estimated from the model's size when empty.
/// \param all whether to look at every face, or only at revolved lines and circles, which is how IGES spells an
///        analytic surface.
std::vector<std::optional<Canonical>> findCanonical(const FaceSet& faceSet, std::optional<double> tolerance, bool all);

/// Puts a face on its analytic surface, with its seam and poles where they were. A plane
/// loses its seam and poles.
void makeCanonical(int face, const Canonical& canonical, FaceSet& faceSet);

}  // namespace brepair::healing

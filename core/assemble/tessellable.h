#pragma once

#include <TopoDS_Face.hxx>

namespace brepair {

/// Whether OCCT's mesher fills the whole of a face's outline. It gives up on valid faces whose edges come so near each
/// other that their chords cross, and other programs then show a hole. The face is not changed.
/// \param deflection the height of the chords, in mm.
bool isTessellable(const TopoDS_Face& face, double deflection);

}  // namespace brepair

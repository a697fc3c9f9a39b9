#pragma once

#include <TopoDS_Face.hxx>

#include <optional>

namespace brepair::healing {

/// A valid copy of a face whose wires are not: one that runs the wrong way, or lacks a seam or a pcurve. It shares no
/// edge with the neighbours, so that matching decides how it lies among them. Empty if the face needs no mending or
/// takes none.
std::optional<TopoDS_Face> withWiresMended(const TopoDS_Face& face);

}  // namespace brepair::healing

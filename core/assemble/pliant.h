#pragma once

#include "core/assemble/wireframe.h"

namespace brepair {

/// Lays each edge of a pliant patch on the firm surface beyond it, and leads it into its vertices.
void layPliantEdges(const Layout& layout, Wireframe& wireframe);

/// The layout with each pliant patch bent through its edges.
Layout bendPliantPatches(Layout layout, const Wireframe& wireframe);

}  // namespace brepair

#pragma once

#include "core/assemble/chart.h"
#include "core/assemble/wireframe.h"

namespace brepair {

/// Chooses a chart for a patch whose seam misses the patch if it can, and otherwise crosses the fewest edges, at their
/// vertices where possible. Edges that the seam crosses elsewhere are split, so that each lies within one turn.
Chart chooseChart(const Layout& layout, int patch, Memo& memo, Wireframe& wireframe);

}  // namespace brepair

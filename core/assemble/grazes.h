#pragma once

#include "core/assemble/wireframe.h"

namespace brepair {

/// Offsets one edge of each of the layout's grazes from the other, for as far as they overlap. The gap that this
/// opens beside it is no wider than the overlap was deep. A graze that is deeper than the tolerance stays.
void clearGrazes(const Layout& layout, Wireframe& wireframe);

}  // namespace brepair

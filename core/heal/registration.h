#pragma once

#include "core/heal/quilt.h"

namespace brepair::healing {

/// Looks for the least shift, turn and change of scale of each sheet that brings the joined rims of `matched` together.
/// That keeps the type and the shape of every surface, and with them each tangency. Sheets with no gap between them
/// move as one. It is done, to `loose`, only if it closes most of the gaps; otherwise their cause is another.
/// \param loose the same sheets before they were matched.
/// \param limit the furthest that a sheet may move in all, in mm.
/// \returns whether anything moved.
bool registerSheets(const Quilt& matched, double limit, Quilt& loose);

}  // namespace brepair::healing

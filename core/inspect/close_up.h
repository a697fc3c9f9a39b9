#pragma once

#include "core/inspect/sight.h"

namespace brepair {

/// Where to look to see something plainly.
struct CloseUp {
    Vec3 centre;
    double extent = 0;  ///< Of what there is to see, in mm.
    Vec3 outward;       ///< The unit vector towards the best place for the eye; zero if any will do.
};

/// The whole of a place on `surface`.
CloseUp closeUpOf(const Place& place, const RayCaster& surface);

/// The spot at which the borders in `place.lines` are furthest apart, though no further than `width`, seen so that the
/// gap is not edge on. Its extent is that of the gap.
/// \returns nothing if the borders lie on each other.
std::optional<CloseUp> closeUpOfGap(const Place& place, double width, const RayCaster& surface);

/// `lines` with each end that is the start of one of `shifts` moved to that shift's end.
void applyShifts(const std::vector<Segment>& shifts, std::vector<Segment>& lines);

}  // namespace brepair

#pragma once

#include "core/repair/soup.h"

namespace brepair::repairing {

/// For each triangle of the soup, its group: a set of components that can be stitched without regard to the others. A
/// closed component is a group by itself; open ones share a group unless their borders are further apart than `reach`.
Labels groupsOf(const Soup& soup, double reach);

}  // namespace brepair::repairing

#pragma once

#include <Message_ProgressRange.hxx>

#include "core/recognize/spline_patch.h"
#include "core/recognize/zones.h"

namespace brepair {

/// Replaces the regions in each zone by an extruded or revolved profile, or else by a few B-spline patches. What no
/// spline follows stays as facets.
/// \param limit the furthest that a vertex may be from its surface, should an organic shape be rougher than the
///        segmentation's tolerance.
/// \throws Cancelled
void coverZones(const Survey& survey, const std::vector<Zone>& zones, const Fineness& fineness, double limit,
                Segmentation& segmentation, const Message_ProgressRange& progress = {});

}  // namespace brepair

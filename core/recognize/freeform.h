#pragma once

#include <Message_ProgressRange.hxx>

#include "core/recognize/spline_patch.h"
#include "core/recognize/zones.h"

namespace brepair {

/// Replaces the regions in each zone by an extruded or revolved profile, or else by a few B-spline patches. What no
/// spline follows stays as facets.
/// \param chord how far a face may stand over its triangles, in mm; 0 if no curved face shows that.
/// \param limit the furthest that a vertex may be from its surface, should an organic shape be rougher than the
///        segmentation's tolerance.
/// \throws Cancelled
void coverZones(const Survey& survey, const std::vector<Zone>& zones, double chord, double limit,
                Segmentation& segmentation, const Message_ProgressRange& progress = {});

}  // namespace brepair

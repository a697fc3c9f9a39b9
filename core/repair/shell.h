#pragma once

#include "core/decisions/overrides.h"
#include "core/mesh/patch.h"
#include "core/repair/soup.h"

namespace brepair::repairing {

using patching::Loop;
using patching::Patch;
using patching::PatchRules;

/// A border that stitching left open. One that passes a point twice is two rims.
struct Rim {
    DecisionId id;
    std::vector<int> halfEdges;
    Loop points;  ///< The start of each half-edge.
    Box box;
    Vec3 areaVector;
    double warp = 0;  ///< How far it strays from a plane, in mm.
    Vec3 heading;     ///< The mean of the unit directions in which the surface would go on.
    bool parted = false;
    bool stitched = false;  ///< A vertex of it has moved.
    Patch cap;
    double capArea = 0;
};

/// A connected surface after stitching.
struct Shell {
    LinkedMesh surface;
    std::vector<Rim> rims;
    uint64_t hash = 0;  ///< That of its largest component, so that it survives the loss of a small one.
    double area = 0;
    double tolerance = 0;  ///< The furthest that its vertices may move, in mm.
    Box box;
};

/// Finds and caps the rims of a connected surface. A triangle that stands up from a rim like a fin is removed first,
/// and that is added to `findings`.
Shell shellOf(LinkedMesh surface, const Soup& soup, double tolerance, const PatchRules& rules,
              const Overrides& overrides, std::vector<Finding>& findings);

std::vector<Segment> linesOf(const Loop& loop);

}  // namespace brepair::repairing

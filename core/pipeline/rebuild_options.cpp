#include "core/pipeline/rebuild_options.h"

#include <algorithm>

#include "core/mesh/mesh_shape.h"

namespace brepair {

Mending mendingOf(const Outcome& repaired) {
    Mending mending{repaired.shifts};
    std::optional<Mesh> mesh;
    for (const Decision& decision : repaired.decisions) {
        if (decision.id.kind != DecisionKind::Hole) continue;
        if (!mesh) mesh = meshOf(repaired.shape);
        for (const int t : decision.place.resultElements)
            mending.fills.push_back(hashOf(mesh->corner(t, 0), mesh->corner(t, 1), mesh->corner(t, 2)));
    }
    std::ranges::sort(mending.fills);
    return mending;
}

RebuildOptions rebuildOptionsFor(const Outcome& repaired, const PipelineOptions& options, const TimeLimit& limit) {
    RebuildOptions own{options.repair.tolerance,
                       options.goal == Goal::PlanarSolid,
                       options.beautify && options.goal == Goal::AnalyticSolid,
                       options.regularity,
                       mendingOf(repaired),
                       options.repair.maxDeviation,
                       repaired.uncut};
    own.limit = limit;
    // The faces are measured from the repaired mesh, which has used up part of the bound.
    if (own.maxDeviation) own.maxDeviation = std::max(0.0, *own.maxDeviation - own.mending.longestShift());
    return own;
}

}  // namespace brepair

#include "core/repair/repair.h"

#include "core/geometry/errors.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/mesh_shape.h"
#include "core/repair/weld.h"

namespace brepair {

Outcome repair(const TopoDS_Shape& soup, const RepairOptions& /*options*/, const Overrides& /*overrides*/,
               const Message_ProgressRange& /*progress*/) {
    const Mesh mesh = weld(meshOf(soup));
    if (mesh.triangles.empty()) throw InputError("the model holds no triangle");
    std::vector<Segment> open;
    const std::vector<int> twins = twinsOf(mesh);
    for (int h = 0; h < int(twins.size()); ++h)
        if (twins[h] < 0) open.push_back({mesh.points[mesh.from(h)], mesh.points[mesh.to(h)]});
    Outcome outcome{shapeOf(mesh)};
    if (!open.empty()) outcome.faults.push_back({FaultKind::Hole, "open edges", 0, placeOf(open)});
    return outcome;
}

}  // namespace brepair

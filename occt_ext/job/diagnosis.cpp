#include "occt_ext/job/diagnosis.h"

#include <algorithm>

#include "core/mesh/mesh_shape.h"
#include "core/pipeline/pipeline.h"
#include "occt_ext/exchange/triangle_soup.h"

namespace brepair {
namespace {

/// Many exporters give each face corners of its own, which is no fault.
Mesh joined(const Mesh& mesh) {
    TriangleSoup soup(mesh.triangles.size());
    for (int t = 0; t < mesh.triangleCount(); ++t) soup.add(mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2));
    return soup.mesh();
}

}  // namespace

bool isOpening(const Fault& fault) {
    return fault.kind == FaultKind::Hole || fault.kind == FaultKind::OpenSheet || fault.kind == FaultKind::Dangling;
}

Findings diagnose(const Model& model, const RepairOptions& options, const Message_ProgressRange& progress) {
    Findings findings = inspect(model.shape, options.tolerance);
    if (isMesh(model.shape)) {
        if (!findings.audit.closed) findings = inspect(shapeOf(joined(meshOf(model.shape))));
        if (auto found = findMeshFaults(model.shape, options, progress); !found.empty())
            findings.faults = std::move(found);
    } else if (!findings.audit.closed) {
        std::vector<Fault> found =
            Pipeline(model.shape, model.structure.parts()).run({Goal::PlanarSolid, options}, {}, progress).found;
        if (!found.empty()) std::erase_if(findings.faults, isOpening);
        std::ranges::move(found, std::back_inserter(findings.faults));
    }
    return findings;
}

}  // namespace brepair

#include "occt_ext/job/diagnosis.h"

#include <algorithm>

#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"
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

Findings diagnoseMesh(const Model& model, RepairOptions options, const Message_ProgressRange& progress) {
    Mesh mesh = meshOf(model.shape);
    std::vector<int> parts = partsOfElements(model);
    if (std::ranges::any_of(model.parts, &MeshPart::negative)) {
        const std::vector<int> kept =
            indicesWhere(mesh.triangleCount(), [&](int t) { return !model.parts[runOf(model.parts, t)].negative; });
        mesh = subMeshOf(mesh, kept);
        for (size_t i = 0; i < kept.size() && !parts.empty(); ++i) parts[i] = parts[kept[i]];
    }
    if (std::ranges::count(twinsOf(mesh), -1) > 0) mesh = joined(mesh);
    Findings findings = inspect(shapeOf(mesh), {.parts = std::move(parts)});
    options.unite = false;
    if (auto found = findMeshFaults(model.shape, options, model.parts, progress); !found.empty())
        findings.faults = std::move(found);
    return findings;
}

}  // namespace

bool isOpening(const Fault& fault) {
    return fault.kind == FaultKind::Hole || fault.kind == FaultKind::OpenSheet || fault.kind == FaultKind::Dangling;
}

Findings diagnose(const Model& model, const RepairOptions& options, const Message_ProgressRange& progress) {
    if (isMesh(model.shape)) return diagnoseMesh(model, options, progress);
    Findings findings = inspect(model.shape, {options.tolerance, partsOfElements(model)});
    if (!findings.audit.closed) {
        std::vector<Fault> found =
            Pipeline(model.shape, model.structure.parts()).run({Goal::PlanarSolid, options}, {}, progress).found;
        if (!found.empty()) std::erase_if(findings.faults, isOpening);
        std::ranges::move(found, std::back_inserter(findings.faults));
    }
    return findings;
}

}  // namespace brepair

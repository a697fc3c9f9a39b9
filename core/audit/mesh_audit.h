#pragma once

#include "core/audit/audit.h"
#include "core/mesh/mesh.h"

namespace brepair {

/// Judges a mesh by its indices: it is closed if each edge has exactly one triangle running each way. A closed shell
/// of positive volume counts as a body, and one of negative volume inside a body as a void.
Audit auditMesh(const Mesh& mesh, const Message_ProgressRange& progress);

}  // namespace brepair

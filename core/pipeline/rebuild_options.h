#pragma once

#include "core/pipeline/pipeline.h"

namespace brepair {

/// The vertices that a repair has moved, and the triangles that it has added.
Mending mendingOf(const Outcome& repaired);

/// What the options of a pipeline ask of the conversion of a repaired mesh.
RebuildOptions rebuildOptionsFor(const Outcome& repaired, const PipelineOptions& options, const TimeLimit& limit);

}  // namespace brepair

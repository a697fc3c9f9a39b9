#pragma once

#include "core/pipeline/pipeline.h"

namespace brepair {

/// Whether a B-rep is really a mesh: all its faces are flat polygons, and either each is a triangle or a good many meet
/// at the slight bends that stand for a curve.
bool isFaceted(const TopoDS_Shape& shape);

/// Repairs and converts the triangles of such a B-rep. The elements of the outcome's places are faces, as after `heal`.
/// \throws InputError, Cancelled
Outcome convertFacets(const TopoDS_Shape& shape, const PipelineOptions& options, const Overrides& overrides, Memo& memo,
                      const TimeLimit& limit, const Message_ProgressRange& progress);

}  // namespace brepair

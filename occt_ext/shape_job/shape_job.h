#pragma once

#include "occt_ext/job/job.h"

// Jobs on a shape in memory, for the library and the plugins. They touch no file: the paths of the job only name the
// input and the output in the result.
namespace brepair {

/// Runs the pipeline on `shape` and audits what it gives. `Goal::Mesh` on faces heals them.
/// \throws InputError, Cancelled
JobResult runOnShape(const TopoDS_Shape& shape, const Job& job, const Message_ProgressRange& progress = {});

/// What `checkFile` finds in a file that holds `shape`.
/// \throws InputError, Cancelled
JobResult checkShape(const TopoDS_Shape& shape, const Job& job, const Message_ProgressRange& progress = {});

}  // namespace brepair

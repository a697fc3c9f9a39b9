#pragma once

#include "occt_ext/job/job.h"

namespace brepair {

/// All that the output says beside its geometry: the input's names and products on what has become of them, and for a
/// format with fields, where each element came from.
/// \param repaired what the deviation of a B-rep is measured from.
WriteOptions writeOptionsFor(const Job& job, const Model& model, const Outcome& outcome, const TopoDS_Shape& repaired);

/// The mesh of a B-rep that has been healed. `options` gets the part of each triangle.
TopoDS_Shape tessellateParts(const Model& model, const Outcome& outcome, WriteOptions& options);

/// The names of the parts of a mesh or an assembly, each once and in the order of the file.
std::vector<std::string> partNamesOf(const Model& model);

}  // namespace brepair

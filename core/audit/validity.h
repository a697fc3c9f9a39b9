#pragma once

#include <Message_ProgressRange.hxx>
#include <TopoDS_Shape.hxx>

#include <vector>

#include "core/audit/defect.h"

namespace brepair {

/// Runs BRepCheck. Gives one defect for each face that fails or has a part that fails, and one for each failing shell
/// and solid; none exactly if BRepCheck finds the shape valid.
std::vector<Defect> findInvalidParts(const TopoDS_Shape& shape, const Message_ProgressRange& progress = {});

/// A defect that lies on `part` and is as large as it.
Defect defectAt(const TopoDS_Shape& part, DefectKind kind, std::string description);

/// A box around `shape`, not always the tightest.
Box boundsOf(const TopoDS_Shape& shape);

}  // namespace brepair

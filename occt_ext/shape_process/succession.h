#pragma once

#include <BRepTools_History.hxx>
#include <ShapeProcess_ShapeContext.hxx>

namespace brepair::importing {

/// Makes `result` the context's result, and records what has become of each edge, face, shell, solid and compound of
/// the context's first shape. `history` leads from the context's last result to `result`.
void recordSuccession(const TopoDS_Shape& result, const BRepTools_History& history, ShapeProcess_ShapeContext& context);

}  // namespace brepair::importing

#pragma once

namespace brepair::importing {

/// Registers BRepairHeal, BRepairCanonical and BRepairBeautify with `ShapeProcess`. Each decision and each fault of an
/// operator is a message on the context's first face. One that fails, or would make a shape worse, leaves it and says
/// why.
void registerOperators();

}  // namespace brepair::importing

#pragma once

#include <functional>
#include <span>

#include "core/decisions/outcome.h"

namespace brepair {

/// Runs a stage once on each of `parts`, however often `whole` places it, and puts the results in their places in a
/// copy of its compounds. What belongs to no part stays as it is. The decisions about a part are drawn at its first
/// instance and name the faces of all.
/// \param parts without locations.
/// \param stage takes a part and its index.
Outcome forEachPart(const TopoDS_Shape& whole, std::span<const TopoDS_Shape> parts,
                    const std::function<Outcome(const TopoDS_Shape&, int)>& stage);

/// One shape for several.
TopoDS_Shape compoundOf(std::span<const TopoDS_Shape> shapes);

}  // namespace brepair

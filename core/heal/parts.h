#pragma once

#include <TopTools_IndexedMapOfShape.hxx>

#include <functional>
#include <span>

#include "core/decisions/outcome.h"

namespace brepair {

/// One part of an assembly.
struct Part {
    TopoDS_Shape shape;
    int index = 0;
    std::vector<std::vector<int>> faces;  ///< For each of its faces, its index in the whole at each instance.

    int firstFace() const { return faces.empty() || faces[0].empty() ? 0 : faces[0][0]; }
};

/// Runs a stage once on each of `parts`, however often `whole` places it, and puts the results in their places in a
/// copy of its compounds. What belongs to no part stays as it is. The decisions about a part are drawn at its first
/// instance and name the faces of all.
/// \param parts without locations.
Outcome forEachPart(const TopoDS_Shape& whole, std::span<const TopoDS_Shape> parts,
                    const std::function<Outcome(const Part&)>& stage);

/// For each face of `result`, which mirrors the compounds of `whole`, a number that tells its part. Each instance of
/// one of `parts` is a part, and so is each solid that has a placement of its own.
std::vector<int> partsOfFaces(const TopoDS_Shape& whole, std::span<const TopoDS_Shape> parts,
                              const TopoDS_Shape& result);

/// The faces of a shape, in the order in which an outcome numbers them, but from 1.
TopTools_IndexedMapOfShape facesOf(const TopoDS_Shape& shape);

/// Those of `parts` that have a face.
std::vector<TopoDS_Shape> withFaces(std::vector<TopoDS_Shape> parts);

/// One shape for several.
TopoDS_Shape compoundOf(std::span<const TopoDS_Shape> shapes);

}  // namespace brepair

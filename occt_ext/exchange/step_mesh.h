#pragma once

#include "occt_ext/exchange/formats.h"

namespace brepair {

/// The tessellated geometry of AP242, which OCCT 7.6 passes over.
struct StepMesh {
    /// The products that have triangles and no exact shape, placed as their assemblies say. Its shape is null if there
    /// are none.
    Model model;
    bool besideFaces = false;  ///< The file has exact faces too.
};

/// \throws InputError, unless the file has exact faces too; a warning then gives the cause.
StepMesh readStepMesh(const Source& source);

/// Makes each part of `mesh` a further product of `exact`, with a flat face for each triangle.
void addAsFaces(const Model& mesh, Model& exact);

}  // namespace brepair

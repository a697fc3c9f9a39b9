#pragma once

#include <Message_ProgressRange.hxx>
#include <TopoDS_Face.hxx>

#include <optional>

#include "core/decisions/outcome.h"
#include "core/geometry/time_limit.h"

namespace brepair {

struct BeautifyOptions {
    /// The furthest that a face may move, in mm; any smaller error is taken for noise. Estimated when empty.
    std::optional<double> tolerance;
    /// From 0, to stay close to the input, to 1, to be as regular as may be.
    double regularity = 0.5;
    /// Faces that stay exactly as they are, in the order of `TopExp::MapShapes`, from 0.
    std::vector<int> lockedFaces;
    /// For a part of an assembly, the index there of its first face. Messages number faces from it, and it keeps the
    /// ids of equal parts apart.
    int firstFace = 0;

    TimeLimit limit;  ///< If it passes, `beautify` throws `OutOfTime`.
};

/// \throws InputError if an option is out of range for a solid with so many faces.
void checkOptions(const BeautifyOptions& options, int faceCount);

/// Mends the small defects of a solid's topology, finds the regularities that its noise hides, and builds it anew with
/// them exact. Free-form faces keep their surfaces. Where a face fails, the regularities around it are given up; if
/// that is not enough, the outcome holds the input and a fault that says why.
///
/// Each regularity and each mended defect is a decision of kind `Regularity`. Its reason is a sentence for the
/// engineer, its elements are faces, and its lines are axes or edges. Override it with `Action::Reject`, or
/// `Action::Impose` with or without a value. \throws InputError if `solid` holds no face or is not manifold, or an
/// option is out of range. \throws Cancelled if `progress` asks for it.
Outcome beautify(const TopoDS_Shape& solid, const BeautifyOptions& options = {}, const Overrides& overrides = {},
                 const Message_ProgressRange& progress = {});

/// Override this id with `Action::Keep` to lock a face of the input of `beautify`.
DecisionId lockIdOf(const TopoDS_Face& face, int firstFace = 0);

/// Likewise for the face of a region of a mesh.
DecisionId lockIdOf(const DecisionId& region);

}  // namespace brepair

#pragma once

#include <optional>

#include "core/layout/shape_layout.h"
#include "core/regularity/observation.h"

namespace brepair::regular {

/// How inexact a B-rep is.
struct Observed {
    std::vector<Observation> faces;
    double noise = 0;      ///< The standard deviation of where a face lies, in mm.
    double tolerance = 0;  ///< The furthest that the result may be from the input, in mm.
};

/// Estimates the noise of a B-rep from the gaps at its edges, and from neighbours that just miss being square or
/// parallel. An error that recurs exactly, as a draft does, is design.
/// \param tolerance overrules the estimate: any error up to it is noise.
Observed observe(const ShapeLayout& shape, std::optional<double> tolerance, double gate);

/// Names a face by where it lies, whatever its place in the file.
uint64_t keyOf(const TopoDS_Face& face);

}  // namespace brepair::regular

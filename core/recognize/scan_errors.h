#pragma once

#include "core/recognize/survey.h"

namespace brepair {

/// How a scanner has spoilt a shape, in mm.
struct ScanErrors {
    double sigma = 0;            ///< The standard deviation of its noise.
    double warp = 0;             ///< By which it bends a whole face.
    double grain = 0;            ///< The distance within which points share their noise; at least their spacing.
    double blur = 0;             ///< The distance over which it rounds an edge.
    std::vector<Vec3> rounding;  ///< For each vertex, about how that has moved it.
};

/// Whether a mesh is a scan: even triangles, hardly any in one plane or on a simple surface, and no sharp edges between
/// vertices that each have a noise of their own.
/// \param filled for each triangle, whether it fills a hole.
bool isScan(const Survey& survey, const std::vector<bool>& filled);

/// The rounding is found by blurring the mesh again: that moves a vertex about as far as the scanner did.
ScanErrors measureScan(const Survey& survey);

}  // namespace brepair

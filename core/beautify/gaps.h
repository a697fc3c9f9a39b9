#pragma once

#include <TopoDS_Face.hxx>

#include <span>

namespace brepair::regular {

/// The widest tolerance at the edges and vertices of some faces, in mm.
double widestGapOf(std::span<const TopoDS_Face> faces);

/// Whether faces that were built anew are joined noticeably worse than they were.
bool hasWidened(double before, double after);

}  // namespace brepair::regular

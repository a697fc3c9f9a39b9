#pragma once

#include <optional>

#include "core/recognize/survey.h"

namespace brepair {

/// What the bends of a mesh say about the curved surfaces that it stands for. No surface is fitted to find it.
struct Chords {
    double height = 0;         ///< How far those surfaces stand off the middles of their facets, in mm.
    double step = 0;           ///< The widest angle of those that follow each other evenly; 0 if none do.
    double flatShare = 0;      ///< Of the area, that in flats of two or more triangles.
    std::vector<int> creases;  ///< The half-edges that bend gently, but are design.
};

/// Two flats of width w that meet at an angle a are chords of a circle which stands w/2 tan(a/4) over them. That counts
/// where the bending goes on to a third flat. A polygon is design if its chord height is far above that of all the
/// other arcs in the part, and these include finer ones: no one setting of an exporter gives both.
/// \param highest a chord that is higher than this, in mm, is design too.
Chords measureChords(const Survey& survey, std::optional<double> highest);

}  // namespace brepair

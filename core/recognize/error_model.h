#pragma once

#include "core/geometry/time_limit.h"
#include "core/recognize/chords.h"

namespace brepair {

struct SegmentOptions {
    /// The furthest that a vertex may lie from its surface, in mm. Estimated from the mesh when empty.
    std::optional<double> tolerance;
    /// Only merge coplanar triangles.
    bool planarOnly = false;
    /// How far the repair moved each vertex that it moved, in mm. They were off their surfaces by about as much.
    std::vector<double> shifts;
    /// The furthest that the faces may be from the triangles, in mm, whatever the chord height.
    std::optional<double> maxDeviation;

    /// Whether separate bodies are recognised as one mesh, in which each may borrow an axis from another.
    bool together = false;
    TimeLimit limit;  ///< What has no surface by then stays as facets.
};

/// How far a mesh may be from the surfaces that it stands for, in mm. It is measured before anything is fitted, so no
/// result can loosen its own test.
struct ErrorModel {
    double noise = 0;   ///< Of most vertices.
    double slight = 0;  ///< A miss of a vertex that needs no explanation.
    double stray = 0;   ///< Of any vertex, those on an exporter's approximated edges too.
    /// The widest gap that the error of the vertices explains. Chord height explains none.
    double gap = 0;
    double deviation = 0;  ///< Between the faces and the triangles.
};

/// Also marks the bends of `survey` that are design, and so no part of a curved face.
ErrorModel measureErrors(Survey& survey, const SegmentOptions& options);

}  // namespace brepair

#pragma once

#include <string>

#include "core/geometry/time_limit.h"
#include "core/recognize/chords.h"
#include "core/recognize/mending.h"

namespace brepair {

struct SegmentOptions {
    /// The furthest that a vertex may lie from its surface, in mm. Estimated from the mesh when empty.
    std::optional<double> tolerance;
    /// Only merge coplanar triangles.
    bool planarOnly = false;
    Mending mending;
    /// The furthest that the faces may be from the triangles, in mm, whatever the chord height.
    std::optional<double> maxDeviation;

    /// Whether separate bodies are recognised as one mesh, in which each may borrow an axis from another.
    bool together = false;
    TimeLimit limit;  ///< What has no surface by then stays as facets.
    /// For a scan: from 0, for few simple faces, to 1, for a close fit.
    double detail = 0.5;
};

/// What mostly keeps the vertices of a mesh off their surfaces.
enum class MeshKind { Exact, Rounded, Repaired, Noisy, Decimated, Scanned };

/// How far a mesh may be from the surfaces that it stands for, in mm. It is measured before anything is fitted, so no
/// result can loosen its own test.
struct ErrorModel {
    MeshKind kind = MeshKind::Exact;
    double sigma = 0;  ///< The standard deviation of a typical vertex.
    double grid = 0;   ///< The step to which the coordinates were rounded; 0 if they were not.

    /// For each vertex: its likeliest place; its standard deviation; and, but on a scan, that if it is a stray.
    std::vector<Vec3> points;
    std::vector<double> sigmas;
    std::vector<double> slights;
    std::vector<bool> filled;  ///< For each triangle, whether it fills a hole, and so is no evidence.

    /// As in `ScanErrors`; 0 if it is no scan.
    double warp = 0;
    double grain = 0;
    double blur = 0;

    double step = 0;   ///< The widest angle between even facets of a curved face, in radians; 0 if none shows.
    double chord = 0;  ///< How far a curved face may stand over its triangles.

    double noise = 0;   ///< Of most vertices.
    double slight = 0;  ///< A miss of a vertex that needs no explanation.
    double stray = 0;   ///< Of any vertex, those on an exporter's approximated edges too.
    /// The widest gap that the error of the vertices explains. Chord height explains none.
    double gap = 0;
    double deviation = 0;  ///< Between the faces and the triangles.

    bool isScan() const { return kind == MeshKind::Scanned; }
};

/// Also marks the bends of `survey` that are design, and so no part of a curved face.
ErrorModel measureErrors(Survey& survey, const SegmentOptions& options);

/// What kind of mesh it is and how noisy, in a few words.
std::string describe(const ErrorModel& errors);

}  // namespace brepair

#pragma once

#include <Message_ProgressRange.hxx>
#include <TopoDS_Shape.hxx>

#include <optional>
#include <vector>

#include "core/audit/defect.h"

namespace brepair {

struct FaceCounts {
    int planes = 0;
    int cylinders = 0;
    int cones = 0;
    int spheres = 0;
    int tori = 0;
    int others = 0;

    int total() const { return planes + cylinders + cones + spheres + tori + others; }
};

/// What a shape is made of, and what is wrong with it.
struct Audit {
    int bodies = 0;
    int voids = 0;
    FaceCounts faces;            ///< None for a mesh.
    int triangles = 0;           ///< None for a B-rep.
    double volume = 0;           ///< Of the bodies, in mm³.
    double widestTolerance = 0;  ///< Of any vertex, edge or face, in mm.
    bool closed = false;         ///< There is a body, every shell is closed and every face belongs to a body.
    bool valid = false;          ///< OCCT's checks pass and every body has a positive volume.
    /// Not empty if the shape is not both closed and valid.
    std::vector<Defect> defects;
};

/// Judges a B-rep, or the closure and volume of a mesh. `findInterference` looks for what cuts through.
/// With `tolerance`, a vertex or an edge that hides a wider gap than that, in mm, is a defect too.
/// \throws Cancelled if `progress` asks for it, though not while OCCT's check runs.
Audit audit(const TopoDS_Shape& shape, std::optional<double> tolerance = {},
            const Message_ProgressRange& progress = {});

}  // namespace brepair

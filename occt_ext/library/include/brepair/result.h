#pragma once

#include <BRepTools_History.hxx>
#include <TopoDS_Face.hxx>
#include <gp_Pnt.hxx>
#include <gp_Trsf.hxx>

#include <string>
#include <vector>

#include "brepair/options.h"

namespace brepair::v0 {

/// One thing that a stage did, or chose not to do.
struct Decision {
    std::string id;    ///< The same in every run on the same input.
    std::string kind;  ///< "seam", "hole", "piece", "region", "regularity" and so on.
    Choice chosen;
    std::vector<Choice> alternatives;  ///< Each can go into the `Overrides` of another run.
    std::string reason;
    double confidence = 1;  ///< From 0, a toss-up, to 1.
    bool overridden = false;
    double size = 0;  ///< In mm: the width of a gap, the extent of a hole or a piece, the error of a fit.
    gp_Pnt point;
    std::vector<TopoDS_Face> faces;  ///< Those of the result that it concerns; none if the result is a mesh.
};

/// Something that is wrong with a shape.
struct Fault {
    std::string kind;  ///< "crack", "hole", "invalid-shape", "deviation" and so on.
    std::string description;
    double size = 0;  ///< In mm: the width of a gap, else the extent.
    gp_Pnt point;
};

/// What a stage made, and how it came to it.
struct Result {
    TopoDS_Shape shape;
    /// What became of each face of the input; after `repair`, of its edges and vertices too. Null for a mesh.
    Handle(BRepTools_History) history;
    std::vector<Decision> decisions;
    std::vector<Fault> faults;          ///< What is still wrong with `shape`.
    std::vector<std::string> warnings;  ///< One line each: an override had no effect, parts overlap.
    double tolerance = 0;               ///< The furthest that `shape` may lie from the input, in mm.
    gp_Trsf motion;                     ///< How `Options::align` moved the part.

    /// Whether `shape` is closed, valid and within tolerance of the input.
    bool sound() const { return faults.empty(); }
};

}  // namespace brepair::v0

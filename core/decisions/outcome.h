#pragma once

#include <BRepTools_History.hxx>
#include <TopoDS_Shape.hxx>
#include <gp_Trsf.hxx>

#include <vector>

#include "core/decisions/fault.h"
#include "core/decisions/overrides.h"

namespace brepair {

/// A fault line of the input. Override its id with `Action::MergeWith` another's to force a merge.
struct Border {
    DecisionId id;
    Place place;
};

/// The bodies of a mesh as they were before they were cut along each other.
struct Uncut {
    TopoDS_Shape mesh;
    std::vector<int> sources;  ///< For each triangle of the united mesh, the one of `mesh` that it lies on.
};

/// What a stage made, and how it came to it.
struct Outcome {
    TopoDS_Shape shape;
    Handle(BRepTools_History) history;  ///< Null where the input is a mesh.
    std::vector<Decision> decisions;
    std::vector<Fault> faults;  ///< What is still wrong with `shape`; empty if it is sound.
    /// A stage lists the overrides that it refuses, with its reason; the pipeline adds those that match nothing.
    std::vector<UnappliedOverride> unapplied;

    double tolerance = 0;  ///< The furthest that anything was allowed to move, in mm.
    /// The widest gap that an edge or a vertex may hide, in mm, if that is less than `tolerance`.
    std::optional<double> widestGap;

    std::string meshKind;               ///< After a conversion, what kind of mesh it was and how noisy.
    bool scanned = false;               ///< Whether it was a scan.
    std::vector<std::string> warnings;  ///< What may not be as the user meant it; one line each.
    std::string shortfall;              ///< What a time limit has cost; empty if nothing.
    gp_Trsf motion;                     ///< How the part as a whole was moved from where the input has it.

    std::vector<Border> borders;
    std::vector<double> gaps;      ///< For each boundary edge near another, how near, in mm; ascending.
    std::vector<Segment> shifts;   ///< Each vertex that moved, from where it was to where it is.
    std::vector<int> inputPieces;  ///< For each element of the input, its component as it was read; -1 for none.
    /// For each element of `shape`, the index in `decisions` of its piece or region.
    std::vector<int> resultPieces;

    /// For each element of a `shape` that was made from a mesh, the `MeshPart` of the input that its body is named for,
    /// and the part that it belongs to.
    std::vector<int> resultRuns;
    std::vector<int> resultParts;
    std::vector<int> resultTriangles;  ///< For each face that was made from a mesh, a triangle of that in its body.
                                       /// After a repair that united bodies, else empty.
    Uncut uncut;
    /// Whether `shape` is one shell of a mesh that has been searched for crossings as it is.
    bool searched = false;
    /// Whether solids were united, so that parts of `reference` lie inside `shape`.
    bool buriesReference = false;

    /// After healing, what `shape` must stay near: the faces of the input that were kept, and the patches.
    TopoDS_Shape reference;
    std::vector<Fault> found;  ///< After healing, what was wrong with the input.
    Renames renamed;           ///< The overrides that found their subjects by their anchors.

    /// Null if there is no such decision.
    const Decision* find(const DecisionId& id) const;
};

/// Adds to `outcome.unapplied` each override that is not there yet and that no decision of `outcome` follows. A
/// decision follows the override of its own id if it is marked `overridden`; the stitcher answers for those of borders.
void listUnmatched(const Overrides& overrides, Outcome& outcome);

}  // namespace brepair

#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

#include "core/decisions/fault.h"
#include "core/heal/face_set.h"

namespace brepair::healing {

/// The faces as they came, and the names that decisions about them go by.
struct Input {
    struct Face {
        TopoDS_Face shape;
        int element = 0;  ///< Its index in the shape that is being healed.
        uint64_t hash = 0;
        std::optional<TopoDS_Face> mended;  ///< If its wires were invalid, the copy that was read in its place.
    };
    /// One face's use of an edge; the coedge of the same index in `faceSet`.
    struct Use {
        TopoDS_Edge shape;
        DecisionId id;
    };

    std::vector<Face> faces;  ///< For each face of `faceSet`.
    std::vector<Use> uses;
    /// Coedges that share an edge in the input are joined already, unless more than two do.
    FaceSet faceSet;
    /// The faces that could not be read, and a fault for each.
    std::vector<Face> refused;
    std::vector<Fault> faults;
};

/// \param salt tells the ids of this part from those of another in the same place.
Input readInput(const std::vector<Input::Face>& faces, uint64_t salt);

/// Adds a face as a face, with its seams joined. \returns the edge of each new coedge.
/// \throws Standard_Failure if the face is malformed; the face set is then as it was.
std::vector<TopoDS_Edge> addFace(const TopoDS_Face& face, FaceSet& faceSet);

}  // namespace brepair::healing

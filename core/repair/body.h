#pragma once

#include <Message_ProgressScope.hxx>

#include "core/repair/crossings.h"
#include "core/repair/pieces.h"

namespace brepair::repairing {

/// A piece as it is written, but for which way it faces.
struct Body {
    LinkedMesh surface;  ///< If closed it faces outwards, else as most of it did in the input.
    Box box;
    bool closed = false;
    bool crosses = false;  ///< Some of its triangles cut through each other.
    std::vector<Finding> findings;
    std::vector<Fault> faults;  ///< The crossings of an open body; a closed one is united with itself.
};

/// The id of the decision on the crossings of a piece.
inline DecisionId crossingIdOf(const Piece& piece) { return {DecisionKind::Crossing, piece.decision.id.hash}; }

/// Fills the holes of a piece as decided, and mends the triangles that have no area or that cross.
/// `survey` carries the search for crossings over from the last time that this piece was built.
/// \throws Cancelled if `progress` asks for it.
Body bodyOf(const Piece& piece, const Shells& shells, const Precision& precision, const Overrides& overrides,
            std::shared_ptr<CrossingSurvey>& survey, const Message_ProgressScope& progress);

/// One fault for each connected set of triangles that cross.
std::vector<Fault> faultsOf(const Mesh& mesh, const std::vector<TrianglePair>& crossings);

}  // namespace brepair::repairing

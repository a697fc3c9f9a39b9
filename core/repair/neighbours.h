#pragma once

#include "core/mesh/contacts.h"
#include "core/repair/body.h"
#include "core/repair/walls.h"

namespace brepair::repairing {

/// A body that is kept, and its place among the others.
struct Member {
    const Piece* piece = nullptr;
    const Body* body = nullptr;
    int run = 0;      ///< Of the input.
    MeshPart origin;  ///< That run, but with a `part` of its own if the user has made the body an insert.
    int host = -1;    ///< The innermost body or void of its own volume round it.
    bool isVoid = false;
    bool inward = false;    ///< As `isVoid`, unless the user says otherwise.
    int firstTriangle = 0;  ///< In the mesh of all bodies.
};

/// The closed bodies that may meet another or themselves, all facing outwards.
struct Neighbours {
    Mesh mesh;
    std::vector<MeshShell> shells;  ///< For each member; empty and open for one that is left out.
    std::vector<Contact> contacts;
    double hair = 0;
    std::optional<Walls> walls;  ///< They have been settled in `mesh`.
    double moved = 0;            ///< The furthest that a vertex was moved for that, in mm.
    std::set<ShellPair> apart;   ///< The shells that weave along a wall without overlapping, and are drawn apart there.
};

/// Rounding a union moves a vertex by no more than this many hairs.
inline constexpr double hairsMoved = 2;

/// \param mayTouch whether the input has edges in one place that it does not join.
/// \param furthestMove bounds how far a union may move a vertex, in mm.
Neighbours neighboursOf(const std::vector<Member>& members, bool mayTouch, const Precision& precision,
                        double furthestMove);

/// Tells voids from bodies. A shell inside material of its own volume is a void, unless it meets another shell and was
/// wound as a body: then it is one more body to unite.
void nest(const Neighbours& neighbours, const Overrides& overrides, std::vector<Member>& members);

inline DecisionId orientationIdOf(const Piece& piece) { return {DecisionKind::Orientation, piece.decision.id.hash}; }

}  // namespace brepair::repairing

#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>

#include <string>
#include <vector>

#include "core/geometry/vec.h"

namespace brepair {

/// What OCCT finds wrong with a face; empty if nothing.
std::string faultOf(const TopoDS_Face& face);

/// A place where two edges of a face meet, or one meets itself, other than in a vertex.
struct Crossing {
    TopoDS_Edge first, second;
    Vec3 point;
};

std::vector<Crossing> crossingsOf(const TopoDS_Face& face);

/// Where a curved edge of a plane face all but touches an edge with which it shares no vertex. BRepCheck passes that,
/// but readers take it for a crossing, and Booleans fail on what they make of it.
std::vector<Crossing> touchesOf(const TopoDS_Face& flat);

/// Edges that leave a vertex in the same direction may cross again just outside it. Widens the vertex over such a
/// crossing if that takes no more than `limit` mm. \returns whether it did.
bool absorbInVertex(const Crossing& crossing, double limit);

/// Widens the tolerance of each edge that BRepCheck finds off the face, by its own projection.
/// \returns those that would need more than `limit`.
std::vector<TopoDS_Edge> coverStrayEdges(const TopoDS_Face& face, double limit);

/// For each edge, OCCT's STEP writer measures all of the first face that has it. So a face of very many edges belongs
/// after its neighbours in a shell.
bool comesLast(const TopoDS_Face& face);

}  // namespace brepair

#pragma once

#include <Message_ProgressScope.hxx>

#include <set>

#include "core/mesh/triangle_tree.h"
#include "core/repair/constrained_triangulation.h"

namespace brepair::repairing {

/// Triangles cut along all their crossings. Two pieces meet only in whole edges and vertices, unless they lie in one
/// plane, and then each is covered by the other's triangle wholly or not at all.
struct Arrangement {
    ExactPoints points;
    std::vector<std::array<int, 3>> pieces;
    std::vector<int> sources;  ///< For each piece, the triangle that it is part of.
    std::set<Edge> cuts;       ///< The edges along which triangles crossed.
};

/// The axis along which a triangle is seen largest; -1 if its corners lie exactly on a line.
int viewAxisOf(const Mesh& mesh, int triangle);

/// The mesh arrangement of Zhou, Grinspun, Zorin and Jacobson 2016, with exact predicates and constructions.
/// Triangles with no area are left out, and their neighbours are split to meet each other.
/// \param crossings all the pairs of `mesh` that cross.
/// \throws Cancelled
Arrangement arrangementOf(const Mesh& mesh, const std::vector<TrianglePair>& crossings,
                          const Message_ProgressScope& progress);

}  // namespace brepair::repairing

#pragma once

#include "core/mesh/half_edge_mesh.h"

namespace brepair {

/// A manifold mesh whose edges can be collapsed and flipped. A triangle keeps its index until `compact`.
class CollapsibleMesh : public HalfEdgeMesh {
public:
    explicit CollapsibleMesh(HalfEdgeMesh linked);

    bool isRemoved(int triangle) const { return mesh.triangles[triangle][0] < 0; }
    /// The half-edges that leave a vertex; none if it is gone.
    void gatherFan(int vertex, std::vector<int>& fan) const;

    /// Whether the mesh stays a manifold if the start of a half-edge is moved to its end (Dey et al. 1999). A vertex on
    /// an open rim stays.
    bool mayCollapse(int halfEdge) const;
    /// Removes its start, and the two triangles at it.
    void collapse(int halfEdge);

    /// Whether the edge has two triangles, whose far corners are not joined yet.
    bool mayFlip(int halfEdge) const;
    /// Joins those corners instead.
    void flip(int halfEdge);

    /// Drops the removed triangles. The vertices keep their indices.
    /// \returns the index that each of the others had.
    std::vector<int> compact();

private:
    void glue(int a, int b);
    void findLeaving();

    std::vector<int> leaving_;  ///< For each vertex, a half-edge from it; -1 if there is none.
};

}  // namespace brepair

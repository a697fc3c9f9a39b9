#pragma once

#include "core/repair/linked_mesh.h"

namespace brepair::repairing {

/// Local changes to a surface that has one vertex for each fan. Each leaves it an oriented manifold.
class Editor {
public:
    explicit Editor(LinkedMesh& surface);

    LinkedMesh& surface() const { return surface_; }

    /// The half-edges that leave a vertex, in turn; none if it is gone.
    std::vector<int> star(int vertex) const;
    bool isOnBorder(int vertex) const;
    bool areJoined(int a, int b) const;

    /// Whether the edge has two triangles whose apexes no edge joins yet.
    bool canFlip(int h) const;
    /// Replaces the edge by the one between its apexes, in the same two slots.
    void flip(int h);

    /// Whether the ends of an edge can become one vertex without pinching the surface.
    bool canCollapse(int h) const;
    /// Merges the start of `h` into its end, which moves to `place`.
    void collapse(int h, const Vec3& place);

    void move(int vertex, const Vec3& place);
    /// Puts a vertex at `place` into the edge.
    void split(int h, const Vec3& place);
    /// Removes the triangle of `h`, an edge of no length, and glues its other two neighbours.
    void dissolve(int h);

private:
    void remember(int t);

    LinkedMesh& surface_;
    std::vector<int> leaving_;  ///< For each vertex, a half-edge from it; -1 if it is gone.
};

}  // namespace brepair::repairing

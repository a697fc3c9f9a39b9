#pragma once

#include <span>

#include "core/decisions/decision.h"
#include "core/mesh/half_edge_mesh.h"

namespace brepair::repairing {

/// Where a triangle comes from, and what has happened to it.
struct Facet {
    int source = 0;         ///< Its triangle of the soup; -1 - h for one that fills hole h of its piece.
    bool turned = false;    ///< It faces the other way than in the input.
    bool touched = false;   ///< It is new, or a corner of it has moved.
    bool parted = false;    ///< It lies along a seam that the user separated.
    bool oneSided = false;  ///< It lies along a cut that made its surface orientable.
};

/// One of the places in the input that a vertex stands for.
struct Home {
    Vec3 point;
    int next = -1;
};

/// A mesh under repair.
struct LinkedMesh : HalfEdgeMesh {
    std::vector<Facet> facets;
    std::vector<int> firstHome;  ///< For each vertex, its list in `homes`; -1 if it has never moved.
    std::vector<Home> homes;

    bool isRemoved(int t) const { return mesh.triangles[t][0] < 0; }
    Segment segment(int h) const { return {start(h), end(h)}; }
    /// From the edge to the opposite corner, square to the edge.
    Vec3 inward(int h) const { return across(mesh.points[apex(h)] - start(h), unit(end(h) - start(h))); }

    /// The border half-edge that starts where the border half-edge `h` ends.
    int nextOnBorder(int h) const;

    int addPoint(const Vec3& point);
    int addTriangle(const std::array<int, 3>& corners, const Facet& facet);
    /// Makes two half-edges twins; either may be -1.
    void glue(int a, int b);
    /// Leaves its neighbours with a border. Its slot stays until `partition`.
    void removeTriangle(int t);
    /// Cuts the triangle of `h` from its apex to `vertex`; `h` keeps the part before. The edge after `h` moves to the
    /// half-edge after the one returned, which is the part behind `vertex` and has no twin.
    int splitSide(int h, int vertex);

    /// Remembers where the vertex was.
    void move(int vertex, const Vec3& place);
    /// Whether `place` is within `tolerance` of all that the vertex stands for.
    bool mayMove(int vertex, const Vec3& place, double tolerance) const;
    /// Lets `vertex` also stand for all that `other` does.
    void adoptHomes(int vertex, int other);
};

/// What half-edge `h` becomes when its triangle is turned over.
inline int turnedHalfEdge(int h) { return h - h % 3 + 2 - h % 3; }

/// Turns over each triangle for which `turn` is set.
void turnOver(LinkedMesh& surface, const std::vector<bool>& turn);

/// Adds `other` to `surface`, after what is there.
void append(LinkedMesh& surface, const LinkedMesh& other);

/// A number from 0 for each triangle; -1 for those to leave out.
struct Labels {
    std::vector<int> of;
    int count = 0;
};

/// The components that twins connect, in the order of their first triangles.
Labels componentsOf(const LinkedMesh& surface);

/// One surface for each label, with one vertex for each fan of triangles. Twins must agree in label and orientation.
std::vector<LinkedMesh> partition(const LinkedMesh& surface, const Labels& labels);

/// The surface without its removed triangles, and with one vertex for each fan.
LinkedMesh compacted(const LinkedMesh& surface);

}  // namespace brepair::repairing

#pragma once

#include "core/mesh/mesh.h"

namespace brepair {

/// A mesh that knows its neighbours (the directed edges of Campagna et al. 1998). Its topology is in `twins`, not in
/// its vertex ids, so two edges may have the same ends.
struct HalfEdgeMesh {
    Mesh mesh;
    std::vector<int> twins;  ///< For each half-edge; -1 on a border.

    int halfEdgeCount() const { return int(twins.size()); }
    /// The triangle on the other side of a half-edge, or -1.
    int beyond(int h) const { return twins[h] < 0 ? -1 : twins[h] / 3; }
    const Vec3& start(int h) const { return mesh.points[mesh.from(h)]; }
    const Vec3& end(int h) const { return mesh.points[mesh.to(h)]; }
    double length(int h) const { return distance(start(h), end(h)); }
    int apex(int h) const { return mesh.from(previousHalfEdge(h)); }

    /// Calls `visit(h)` for the half-edges that leave the same corner of the surface as `first`, while it returns true:
    /// anticlockwise from `first`, and if that meets a border, clockwise for the rest.
    template <class Visit>
    void walkFan(int first, const Visit& visit) const {
        int h = first;
        do {
            if (!visit(h)) return;
            h = twins[previousHalfEdge(h)];
        } while (h >= 0 && h != first);
        if (h >= 0) return;
        for (h = first; twins[h] >= 0;)
            if (!visit(h = nextHalfEdge(twins[h]))) return;
    }

    /// Those half-edges, anticlockwise: from `first` in a closed fan, and from the border in an open one.
    std::vector<int> fanOf(int first) const {
        std::vector<int> fan;
        bool back = false;
        walkFan(first, [&](int h) {
            fan.insert(back ? fan.begin() : fan.end(), h);
            back = back || twins[previousHalfEdge(h)] < 0;
            return true;
        });
        return fan;
    }
};

}  // namespace brepair

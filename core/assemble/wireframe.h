#pragma once

#include <string>

#include "core/assemble/curves.h"
#include "core/geometry/memo.h"
#include "core/layout/layout.h"

namespace brepair {

/// The vertices and edges of a layout, as geometry.
struct Wireframe {
    struct Edge {
        Arc arc;
        int from = Layout::none;  ///< None on a whole circle or ellipse until something fixes where it starts.
        int to = Layout::none;
        int left = Layout::none;
        int right = Layout::none;
        int border = 0;
        bool given = false;   ///< Its curve came with the layout, and stays as it is.
        std::string failure;  ///< Why OCCT could make no curve for it, if it could not.
    };

    std::vector<Vec3> vertices;
    std::vector<Edge> edges;
    std::vector<std::vector<int>> edgesOfPatch;

    /// Puts a vertex on an edge at a parameter inside its range, or anywhere on a loop that has none yet.
    void split(int edge, double parameter);

    /// Puts `piece` in place of the stretch of an edge that has the same parameters, as an edge of its own.
    void replace(int edge, const Arc& piece);

    int addVertex(const Vec3& point);
    int addEdge(const Edge& edge);
};

/// The edges of one patch, in the order of `edgesOfPatch`, as the wireframe of a patch 0. What is made of it depends on
/// nothing else in the layout.
struct Excerpt {
    Wireframe wireframe;
    std::vector<int> vertices;  ///< For each of its own, that of the whole.
};
Excerpt excerptOf(const Wireframe& wireframe, int patch);

void addTo(Digest& digest, const Wireframe& excerpt);

/// Places each junction where its surfaces meet, and runs each border along the intersection of its two.
Wireframe wireframeOf(const Layout& layout, Memo& memo);

}  // namespace brepair

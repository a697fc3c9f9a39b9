#pragma once

#include <span>

#include "core/mesh/mesh.h"

namespace brepair {

/// A few triangles that hang together.
struct Cluster {
    int first = 0;  ///< In `Atlas::triangles`.
    int count = 0;
    int chart = -1;  ///< -1 if it is in none.
};

/// A mesh divided into charts, and those into clusters. Seen along one of the axes, no triangle of a chart overlaps
/// another, so no two of them cross. A search for crossings has work only where charts meet.
struct Atlas {
    static constexpr int largestCluster = 16;

    std::vector<int> triangles;
    std::vector<Cluster> clusters;
};

/// Leaves out the triangles whose first vertex id is negative.
Atlas atlasOf(const Mesh& mesh, std::span<const int> twins);

}  // namespace brepair

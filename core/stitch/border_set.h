#pragma once

#include <array>
#include <vector>

#include "core/decisions/decision_id.h"

namespace brepair::stitching {

/// A straight piece of a border. It runs with its surface on the left.
struct BorderEdge {
    std::array<int, 2> points{};
    int border = 0;
    int component = 0;
    /// From the edge into its surface, square to the edge, and as long as the surface is known to run that way.
    Vec3 inward;
    int apex = -1;  ///< The point of a border, if any, that `inward` reaches; the edge is never folded onto it.
};

/// The free borders of some oriented surfaces, as closed polylines: each point ends exactly two edges.
struct BorderSet {
    std::vector<Vec3> points;
    /// The points that several faces already agree on, as at a corner. In a merge the others come to them.
    std::vector<int> firmPoints;
    std::vector<BorderEdge> edges;
    std::vector<DecisionId> borders;
    /// Pairs of points that a surface joins directly. Like the ends of an edge, they are never merged.
    std::vector<std::array<int, 2>> chords;
    int componentCount = 0;
};

/// The part of a border edge between two splits.
struct Stretch {
    int edge = 0;
    std::array<double, 2> range{0, 1};  ///< Along the edge.
    std::array<int, 2> points{};
    int mate = -1;  ///< The stretch it was merged with.

    bool isOpen() const { return mate < 0; }
};

/// A stretch was cut at a new point. It keeps the part before; the part after is the next new stretch.
struct Split {
    int stretch = 0;
    Vec3 point;
};

}  // namespace brepair::stitching

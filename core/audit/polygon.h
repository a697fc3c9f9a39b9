#pragma once

#include <gp_XY.hxx>

#include "core/geometry/box_tree.h"

namespace brepair {

/// Closed chains of sides in a plane, in any order and direction. Queries may run in parallel.
class Polygon {
public:
    using Side = std::array<gp_XY, 2>;

    Polygon() = default;
    explicit Polygon(std::vector<Side> sides);

    const std::vector<Side>& sides() const { return sides_; }
    /// With 0 for z; empty if there is no side.
    const Box& range() const { return range_; }

    /// The x at which the sides cross the line at `y`, ascending.
    std::vector<double> crossingsAt(double y) const;

    /// Whether a ray from `point` crosses an odd number of sides.
    bool holds(const gp_XY& point) const;

private:
    bool holdsByRay(const gp_XY& point) const;
    double heightOfRow(size_t row) const;

    std::vector<Side> sides_;
    BoxTree tree_;
    Box range_;
    /// The crossings of evenly spaced lines, if there are so many sides that a ray would be slow to follow.
    std::vector<std::vector<double>> rows_;
};

}  // namespace brepair

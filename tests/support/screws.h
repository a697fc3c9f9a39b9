#pragma once

#include "core/mesh/mesh.h"

/// Meshes of threads and gears about the Z axis, from the height 0, whose vertices lie exactly on their surfaces.
namespace brepair::test {

struct ThreadShape {
    double diameter = 8;
    double pitch = 1.25;
    int pitches = 6;  ///< Its length.
    int starts = 1;
    bool leftHand = false;

    /// Of the ISO basic profile.
    double minorDiameter() const { return diameter - 1.25 * std::sqrt(0.75) * pitch; }
};

/// A threaded rod with flat ends, and a bore a quarter as wide.
Mesh screwOf(const ThreadShape& shape);

/// A round nut, twice as wide as its thread, that fits it without play.
Mesh nutOf(const ThreadShape& shape);

/// With involute teeth of 20°, and a bore.
/// \param twist from its bottom to its top, in radians.
Mesh gearOf(int teeth, double module, double width, double twist);

}  // namespace brepair::test

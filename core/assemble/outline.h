#pragma once

#include <stdexcept>

#include "core/assemble/chart.h"
#include "core/assemble/wireframe.h"

namespace brepair {

/// A patch cannot be made into a face; the message says why.
struct PatchFailure : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// One edge of a wire as it lies in the chart, with the face on its left.
struct Stroke {
    enum class Kind { Border, Seam, Pole };
    Kind kind = Kind::Border;
    int id = 0;           ///< An edge of the wireframe, or the number that the two sides of one seam share.
    bool forward = true;  ///< It runs as its edge does; a seam's edge runs towards higher coordinates.
    int from = 0;
    int to = 0;
    std::vector<gp_XY> path;
};

using Loop = std::vector<Stroke>;

/// The wires of one face: the outer one, then the holes.
using Outline = std::vector<Loop>;

/// Closes the edges of a patch with seams and pole edges and chains them into wires. There is more than one outline
/// only where the seam cuts the patch apart, as on the crest of a thread. Vertices that only seams need are added.
/// \throws PatchFailure if the edges bound nothing.
std::vector<Outline> outlinesOf(const Chart& chart, Wireframe& excerpt);

}  // namespace brepair

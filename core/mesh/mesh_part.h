#pragma once

#include <algorithm>
#include <span>
#include <string>

namespace brepair {

/// A run of a mesh's triangles that its file sets apart: an object of OBJ or 3MF, a solid of STL, a block of DXF.
struct MeshPart {
    std::string name;  ///< In UTF-8; may be empty.
    int firstTriangle = 0;
    /// The same for all the runs that the file names as one thing. Different parts are united only on request.
    int part = 0;
    /// Tells apart the volumes that a slicer has made one part of. One that lies inside another is no void of it.
    int volume = 0;
    bool negative = false;  ///< A slicer's volume that is taken away from the others of its `item`.
    int item = 0;
};

/// The index of the run that holds a triangle. Each run ends where the next begins.
/// \pre The first begins at triangle 0.
inline int runOf(std::span<const MeshPart> runs, int triangle) {
    return int(std::ranges::upper_bound(runs, triangle, {}, &MeshPart::firstTriangle) - runs.begin()) - 1;
}

}  // namespace brepair

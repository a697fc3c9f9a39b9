#pragma once

#include <map>
#include <set>

#include "occt_ext/exchange/zip_archive.h"

namespace brepair {

/// One of the volumes that a slicer makes an object of.
struct SlicerVolume {
    enum class Type : uint8_t {
        Part,
        Negative,
        Helper,  ///< It is not printed, and changes no shape: a modifier or a support blocker.
    };

    Type type = Type::Part;
    std::string name;
    /// Bambu Studio and OrcaSlicer make each a component, in order, and give the id of its object. Volumes with the
    /// same mesh have the same id.
    int component = -1;
    /// PrusaSlicer makes each a run of the object's triangles.
    int firstTriangle = 0;
    int lastTriangle = -1;
};

/// What a slicer's project says about an object, in a part of its own beside the 3MF model.
struct SlicerObject {
    std::string name;
    std::vector<SlicerVolume> volumes;
};

/// By the id of the object in the root model; empty if the package is no slicer's.
std::map<int, SlicerObject> readSlicerObjects(ZipArchive& archive);

}  // namespace brepair

#pragma once

#include <map>
#include <set>

#include "occt_ext/exchange/zip_archive.h"

namespace brepair {

/// What a slicer's project says about an object, in a part of its own beside the 3MF model. A helper is a volume that
/// is not printed: a modifier, a support blocker, a negative volume.
struct SlicerObject {
    std::string name;
    /// Bambu Studio and OrcaSlicer make each volume a component, known by the id of its object.
    std::map<int, std::string> componentNames;
    std::set<int> helperComponents;
    /// PrusaSlicer makes each a run of the object's triangles: the first and the last.
    std::vector<std::pair<int, int>> helperRuns;
};

/// By the id of the object in the root model; empty if the package is no slicer's.
std::map<int, SlicerObject> readSlicerObjects(ZipArchive& archive);

}  // namespace brepair

#pragma once

#include "core/recognize/evidence.h"

namespace brepair {

/// Connected triangles on one smooth surface that is none of the five simple ones.
struct Zone {
    std::vector<int> triangles;
    std::vector<Axis> axes;  ///< Of surfaces in and around it, about which it may be revolved.
};

/// The axes of the largest few regions in or beside a cluster of regions.
std::vector<Axis> axesNear(const Survey& survey, const Segmentation& segmentation, const std::vector<int>& cluster);

/// Finds the free-form areas. A smooth surface that fits nothing breaks up into facets and scraps of simple surfaces,
/// and these give themselves away by meeting in slight kinks, where true faces are tangent or meet at a clear angle.
std::vector<Zone> findZones(const Survey& survey, const Fineness& fineness, const Segmentation& segmentation);

}  // namespace brepair

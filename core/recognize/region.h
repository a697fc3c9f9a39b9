#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/geometry/surface.h"
#include "core/geometry/time_limit.h"

namespace brepair {

/// Connected triangles that lie on one surface.
struct Region {
    Surface surface;
    std::vector<int> triangles;
    double tolerance = 0;     ///< How far their vertices may be from it, in mm.
    bool faceted = false;     ///< The triangles stay as they are; the surface does not count.
    std::string note;         ///< Why it is not what it was first taken for; empty if it is.
    bool cutAsPrism = false;  ///< Some vertices lie on chords of the surface, beyond `tolerance`.
    /// What its triangles would cost more as the runner-up; none if that is not known.
    std::optional<double> margin;
    double doubt = 0;  ///< On a scan, the standard deviation of where the surface lies, in mm.
};

/// Regions that share no triangle.
struct Segmentation {
    static constexpr int none = -1;

    std::vector<Region> regions;
    std::vector<int> regionOf;  ///< For each triangle.
    double noise = 0;           ///< How far most vertices may be from their surface, in mm.
    double tolerance = 0;       ///< How far any may be.
    double slight = 0;          ///< A miss that needs no explanation.
    double deviation = 0;       ///< How far a surface may be from its triangles.

    TimeLimit limit;  ///< After it no more surfaces are looked for.

    /// On a scan, the widest gap that an edge or a vertex may cover; its surfaces are not known well enough to touch.
    std::optional<double> widestGap;

    bool isFree(int triangle) const { return regionOf[triangle] == none; }

    void add(Region region) {
        for (const int t : region.triangles) regionOf[t] = int(regions.size());
        regions.push_back(std::move(region));
    }
};

}  // namespace brepair

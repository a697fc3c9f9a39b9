#include "core/recognize/cut_regions.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "core/recognize/growth.h"

namespace brepair {
namespace {

double areaOf(const Survey& survey, const Region& region) {
    double area = 0;
    for (const int t : region.triangles) area += survey.areas[t];
    return area;
}

/// One region for each connected piece, with the surface of its origin, turned over where the union turned it.
CutRegions piecesAfterCut(const Survey& bodies, const Segmentation& whole, const Survey& united,
                          std::span<const int> sources) {
    CutRegions cut{whole};
    cut.segmentation.regionOf.clear();
    for (const int source : sources) cut.segmentation.regionOf.push_back(whole.regionOf[source]);
    regroup(united, cut.segmentation);
    for (Region& region : cut.segmentation.regions) {
        const int t = region.triangles.front();
        cut.origins.push_back(whole.regionOf[sources[t]]);
        if (dot(united.normals[t], bodies.normals[sources[t]]) >= 0) continue;
        region.faceted = region.faceted || region.surface.spline;
        if (!region.faceted) region.surface = facing(united, region.surface, t);
    }
    return cut;
}

/// Gives the pieces along the cut to the larger neighbours whose surfaces they lie on.
class Absorber {
public:
    Absorber(const Survey& survey, Segmentation& segmentation)
        : survey_(survey), segmentation_(segmentation), regions_(segmentation.regions) {
        for (int r = 0; r < int(regions_.size()); ++r) {
            areas_.push_back(areaOf(survey, regions_[r]));
            wasCut_.push_back(rimOf(r, regions_[r].triangles).isCut);
        }
    }

    /// The smallest first. \returns whether anything was given.
    bool pass() {
        std::vector<int> order(regions_.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, [&](int r) { return areas_[r]; });
        bool given = false;
        for (const int r : order) {
            const std::vector<int> triangles = regions_[r].triangles;
            const Rim rim = rimOf(r, triangles);
            if (!(wasCut_[r] || rim.isCut) || regions_[r].faceted) continue;
            const bool isSliver = 2 * areas_[r] <= segmentation_.tolerance * rim.length;
            if (give(r, triangles, isSliver)) {
                given = true;
            } else if (isSliver) {
                // It may run round a corner, from one neighbour to the next.
                for (const int t : triangles) given |= give(r, {t}, true);
            }
        }
        return given;
    }

private:
    struct Rim {
        std::map<int, double> shared;  ///< Its length along each neighbour.
        std::map<int, double> sags;    ///< The chord height of each neighbour there.
        double length = 0;
        bool isCut = false;
    };

    Rim rimOf(int region, const std::vector<int>& triangles) const {
        Rim rim;
        for (const int t : triangles) {
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                const int beyond = survey_.beyond(h);
                if (beyond < 0 || segmentation_.regionOf[beyond] == region) continue;
                const int other = segmentation_.regionOf[beyond];
                rim.length += survey_.length(h);
                rim.isCut = rim.isCut || survey_.joined[h];
                if (regions_[other].faceted) continue;
                rim.shared[other] += survey_.length(h);
                rim.sags[other] = std::max(rim.sags[other], sagOf(survey_, regions_[other].surface, beyond));
            }
        }
        return rim;
    }

    /// Whether triangles, as they lie on their own surface, also lie on another.
    bool lieOn(const Surface& host, const Surface& own, const std::vector<int>& triangles, double tolerance) const {
        const Mesh& mesh = survey_.mesh;
        const auto isNear = [&](const Vec3& point) { return distance(host, nearestOn(own, point)) <= tolerance; };
        return std::ranges::all_of(triangles, [&](int t) {
            return std::ranges::all_of(
                std::array{mesh.centroid(t), mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2)}, isNear);
        });
    }

    /// \param isSliver whether they follow the facets of a neighbour, and not the surface over those.
    bool give(int region, const std::vector<int>& triangles, bool isSliver) {
        Rim rim = rimOf(region, triangles);
        std::erase_if(rim.shared, [&](const auto& entry) {
            return areas_[entry.first] < areas_[region] ||
                   !lieOn(regions_[entry.first].surface, regions_[region].surface, triangles,
                          segmentation_.tolerance + (isSliver ? rim.sags[entry.first] : 0));
        });
        if (rim.shared.empty()) return false;
        const int host = std::ranges::max_element(rim.shared, {}, &std::pair<const int, double>::second)->first;
        for (const int t : triangles) {
            segmentation_.regionOf[t] = host;
            regions_[host].triangles.push_back(t);
            areas_[host] += survey_.areas[t];
            areas_[region] -= survey_.areas[t];
        }
        std::erase_if(regions_[region].triangles, [&](int t) { return segmentation_.regionOf[t] != region; });
        return true;
    }

    const Survey& survey_;
    Segmentation& segmentation_;
    std::vector<Region>& regions_;
    std::vector<double> areas_;
    std::vector<bool> wasCut_;
};

/// A spline through the few vertices of a coarse shape may pass far from where its facets were cut. It would meet its
/// new neighbours somewhere else, or not at all.
void dropIfFarFromCut(const Survey& survey, Region& region) {
    constexpr double coarseShare = 1e-3;  // Of the size; no exporter leaves a higher chord.
    if (region.faceted || !region.surface.spline) return;
    double furthest = 0;
    for (const int v : survey.verticesOf(region.triangles))
        if (survey.isCut(v)) furthest = std::max(furthest, distance(region.surface, survey.mesh.points[v]));
    if (furthest <= coarseShare * survey.size) return;
    region.faceted = true;
    region.note = fmt::format("its surface passes {:.2g} mm from where a union cuts it", furthest);
}

}  // namespace

CutRegions carryThroughCut(const Survey& bodies, const Segmentation& segmentation, const Survey& united,
                           std::span<const int> sources) {
    CutRegions pieces = piecesAfterCut(bodies, segmentation, united, sources);
    // Triangles of no area could pass to and fro for ever.
    constexpr int mostPasses = 20;
    Absorber absorber(united, pieces.segmentation);
    for (int pass = 0; pass < mostPasses && absorber.pass();) ++pass;
    for (Region& region : pieces.segmentation.regions) dropIfFarFromCut(united, region);
    CutRegions kept{pieces.segmentation};
    kept.segmentation.regions.clear();
    for (size_t r = 0; r < pieces.origins.size(); ++r) {
        if (pieces.segmentation.regions[r].triangles.empty()) continue;
        kept.segmentation.add(std::move(pieces.segmentation.regions[r]));
        kept.origins.push_back(pieces.origins[r]);
    }
    return kept;
}

}  // namespace brepair

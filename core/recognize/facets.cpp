#include "core/recognize/facets.h"

#include "core/geometry/triangle.h"
#include "core/recognize/growth.h"

namespace brepair {

void lower(const Survey& survey, const std::map<int, std::string>& reasons, Segmentation& segmentation) {
    Grower grower(survey, segmentation);
    for (const auto& [region, reason] : reasons) {
        const Region old = segmentation.regions[region];
        for (const int t : old.triangles) segmentation.regionOf[t] = Segmentation::none;
        for (const int t : old.triangles) {
            if (!segmentation.isFree(t)) continue;
            Region flat = old.faceted ? Region{planeOf(survey, t), {t}} : grower.growFlat(t, survey.precision);
            flat.faceted = true;
            flat.note = old.note.empty() ? reason : old.note;
            segmentation.add(std::move(flat));
        }
    }
    regroup(survey, segmentation);
}

std::vector<int> spotOf(const Survey& survey, const Region& region, std::span<const Box> places) {
    constexpr double largestShare = 0.25;  // Of the area; a face that is gnawed further is worth no more than facets.
    const Mesh& mesh = survey.mesh;
    Marks corners(mesh.points.size());
    for (const Box& place : places) {
        auto away = [&](int t) {
            return distance(place.centre(),
                            nearestOnTriangle(place.centre(), mesh.corner(t, 0), mesh.corner(t, 1), mesh.corner(t, 2)));
        };
        const int nearest = *std::ranges::min_element(region.triangles, {}, away);
        for (const int t : region.triangles)
            if (t == nearest || away(t) < place.diagonal() / 2)
                for (const int v : mesh.triangles[t]) corners.add(v);
    }
    std::vector<int> spot;
    double spare = 0;
    for (const int t : region.triangles) {
        const bool within = std::ranges::any_of(mesh.triangles[t], [&](int v) { return corners.has(v); });
        if (within) spot.push_back(t);
        spare += survey.areas[t] * (largestShare - int(within));
    }
    return spare > 0 ? spot : std::vector<int>();
}

}  // namespace brepair

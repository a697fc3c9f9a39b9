#include "core/recognize/rounded_edges.h"

#include <algorithm>

#include "core/recognize/growth.h"

namespace brepair {

double sharpenEdges(const Survey& survey, double tolerance, Segmentation& segmentation) {
    const Mesh& mesh = survey.mesh;
    // A broad region has vertices of its own; a row of triangles along an edge has none.
    std::vector<int> owner(mesh.points.size(), Segmentation::none);
    std::vector<bool> shared(mesh.points.size());
    for (int h = 0; h < int(survey.twins.size()); ++h) {
        int& own = owner[mesh.from(h)];
        if (own != Segmentation::none && own != segmentation.regionOf[h / 3]) shared[mesh.from(h)] = true;
        own = segmentation.regionOf[h / 3];
    }
    std::vector<int> inner(segmentation.regions.size());
    for (int v = 0; v < mesh.pointCount(); ++v)
        if (!shared[v] && owner[v] != Segmentation::none) ++inner[owner[v]];
    constexpr int fewestInner = 8;
    auto isBroad = [&](int t) {
        return inner[segmentation.regionOf[t]] >= fewestInner &&
               6 * size_t(inner[segmentation.regionOf[t]]) >
                   segmentation.regions[segmentation.regionOf[t]].triangles.size();
    };

    // The broad region that each vertex borders, if any.
    std::vector<int> face(mesh.points.size(), Segmentation::none);
    for (int h = 0; h < int(survey.twins.size()); ++h)
        if (isBroad(h / 3)) face[mesh.from(h)] = segmentation.regionOf[h / 3];

    double furthest = 0;
    std::vector<std::pair<int, int>> moves;
    for (int corner = 0; corner < int(survey.twins.size()); ++corner) {
        const std::vector<int> fan =
            face[mesh.from(corner)] == Segmentation::none ? survey.fanOf(corner) : std::vector<int>();
        if (fan.empty() || corner != std::ranges::min(fan)) continue;
        std::vector<int> faces;
        double depth = 0;
        double spacing = 0;
        for (const int h : fan) {
            const int r = face[mesh.to(h)];
            spacing += survey.length(h) / double(fan.size());
            if (r == Segmentation::none || std::ranges::count(faces, r) > 0) continue;
            faces.push_back(r);
            depth = std::max(depth, distance(segmentation.regions[r].surface, survey.start(corner)));
        }
        // A fillet of two facets has its middle at 0.38 of their width under the faces of a right angle.
        constexpr double deepest = 0.25;
        if (faces.size() < 2 || depth > std::min(deepest * spacing, tolerance)) continue;
        furthest = std::max(furthest, depth);
        for (const int h : fan)
            moves.emplace_back(h / 3, std::ranges::min(faces, {}, [&](int r) {
                                   return tiltOf(survey, segmentation.regions[r].surface, h / 3);
                               }));
    }
    for (const auto& [triangle, region] : moves) segmentation.regionOf[triangle] = region;
    regroup(survey, segmentation);
    return furthest;
}

}  // namespace brepair

#include "core/recognize/cut_decisions.h"

#include <numeric>
#include <utility>

#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/locator.h"
#include "core/mesh/shells.h"
#include "core/recognize/overrule.h"

namespace brepair {

bool differsOnlyWithin(double depth, const Survey& bodies, const Mesh& united) {
    // A surface that was given twice is no further from its union either.
    constexpr double leastKeptShare = 0.9;
    double kept = 0;
    for (int t = 0; t < united.triangleCount(); ++t) kept += norm(united.areaVector(t));
    if (kept < leastKeptShare * std::accumulate(bodies.areas.begin(), bodies.areas.end(), 0.0) ||
        shellsOf(bodies.mesh, bodies.twins).size() != shellsOf(united, twinsOf(united)).size())
        return false;
    const Locator locator(united);
    auto isFar = [&](const Vec3& point) { return locator.nearest(point, depth, 0).distance > depth; };
    return indicesWhere(bodies.mesh.triangleCount(),
                        [&](int t) { return isFar(bodies.mesh.centroid(t)) || isFar(bodies.mesh.corner(t, 0)); })
        .empty();
}

void nameTrianglesOf(const Mesh& united, std::span<const int> sources, const Segmentation& segmentation,
                     std::vector<Decision>& decisions) {
    for (Decision& decision : decisions) decision.place.inputElements.clear();
    for (int t = 0; t < united.triangleCount(); ++t)
        decisions[segmentation.regionOf[sources[t]]].place.inputElements.push_back(t);
    const Locator locator(united);
    for (Decision& decision : decisions)
        if (decision.place.inputElements.empty())
            decision.place.inputElements = {locator.nearest(decision.place.point).triangle};
}

std::vector<Decision> followCut(const Survey& united, CutRegions& cut, std::vector<Decision>& decisions) {
    std::vector<Decision> pieces = decisionsFor(united, cut.segmentation);
    std::vector<Place> places(decisions.size());
    for (size_t p = 0; p < pieces.size(); ++p) {
        Place& place = places[cut.origins[p]];
        if (place.box.empty()) {
            place.point = pieces[p].place.point;
            pieces[p].id = decisions[cut.origins[p]].id;
        }
        place.box.add(pieces[p].place.box);
        std::ranges::copy(pieces[p].place.lines, std::back_inserter(place.lines));
        std::ranges::copy(pieces[p].place.inputElements, std::back_inserter(place.inputElements));
    }
    std::vector<int> indices;
    for (size_t r = 0; Decision & decision : std::exchange(decisions, {})) {
        indices.push_back(int(decisions.size()));
        Place& place = places[r++];
        if (place.box.empty() && !decision.overridden) continue;
        decision.place = place.box.empty() ? Place{decision.place.point, decision.place.box} : std::move(place);
        decisions.push_back(std::move(decision));
    }
    for (int& origin : cut.origins) origin = indices[origin];
    return pieces;
}

}  // namespace brepair

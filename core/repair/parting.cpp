#include "core/repair/parting.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <map>
#include <set>

namespace brepair::repairing {

void partTouchingVertices(Mesh& mesh, const Precision& precision, bool mayMove, Outcome& outcome) {
    std::vector<std::pair<uint64_t, int>> sorted(mesh.points.size());
    for (int v = 0; v < mesh.pointCount(); ++v) sorted[v] = {hashOf(mesh.points[v]), v};
    tbb::parallel_sort(sorted);
    std::map<int, Vec3> normals;
    for (size_t i = 1; i < sorted.size(); ++i)
        if (sorted[i].first == sorted[i - 1].first)
            normals.insert({{sorted[i - 1].second, {}}, {sorted[i].second, {}}});
    if (normals.empty()) return;
    for (int h = 0; h < 3 * mesh.triangleCount(); ++h) {
        const auto found = normals.find(mesh.from(h));
        if (found == normals.end()) continue;
        const Vec3 a = mesh.points[mesh.to(h)] - mesh.points[mesh.from(h)];
        const Vec3 b = mesh.points[mesh.from(previousHalfEdge(h))] - mesh.points[mesh.from(h)];
        found->second += unit(cross(a, b)) * angleBetween(a, b);
    }

    std::set<uint64_t> taken;
    auto claim = [&](const Vec3& place) {
        const uint64_t hash = hashOf(place);
        return !std::ranges::binary_search(sorted, hash, {}, &std::pair<uint64_t, int>::first) &&
               taken.insert(hash).second;
    };
    for (const auto& [vertex, normal] : normals) {
        const Vec3 home = mesh.points[vertex];
        const Vec3 inward = norm(normal) > 0 ? unit(normal) * -1 : Vec3(1, 0, 0);
        // Fans that face the same way need different places: try some round the first.
        constexpr int attempts = 16;
        bool parted = false;
        for (int i = 0; i < attempts && mayMove && !parted; ++i) {
            const Vec3 aside = perpendicular(inward) * std::cos(i) + cross(inward, perpendicular(inward)) * std::sin(i);
            const Vec3 place = precision.rounded(home + unit(inward + aside * (i / 8.0)) * precision.partingDistance());
            parted = claim(place);
            if (parted) outcome.shifts.push_back({home, mesh.points[vertex] = place});
        }
        if (!parted && taken.insert(hashOf(home)).second)
            outcome.faults.push_back(
                {FaultKind::NonManifoldVertex,
                 "surfaces touch here and this format cannot keep them apart; write OBJ, OFF or PLY, "
                 "or raise the tolerance",
                 0, placeOf({{home, home}})});
    }
}

}  // namespace brepair::repairing

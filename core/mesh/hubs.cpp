#include "core/mesh/hubs.h"

#include <algorithm>
#include <map>

#include "core/geometry/parallel.h"

namespace brepair {
namespace {

/// All triangles of a fan touch, so pairs within one above this size are ruled out together.
constexpr int leastHubValence = 12;

/// Of the half-edges that leave one vertex, those whose triangles cast shadows that do not overlap each other.
std::vector<int> untangledIn(const Mesh& mesh, const std::vector<int>& fan) {
    auto spokesOf = [&](int h) {
        const Vec3& hub = mesh.points[mesh.from(h)];
        return std::array{unit(mesh.points[mesh.to(h)] - hub), unit(mesh.points[mesh.from(previousHalfEdge(h))] - hub)};
    };
    Vec3 direction;
    for (const int h : fan) {
        const auto [a, b] = spokesOf(h);
        direction += unit(cross(a, b)) * angleBetween(a, b);
    }
    if (!(norm(direction) > 0)) return {};
    const Vec3 x = perpendicular(unit(direction));
    const Vec3 y = cross(unit(direction), x);
    struct Sector {
        double from, to;
        int halfEdge;
        auto operator<=>(const Sector&) const = default;
    };
    constexpr double certainSine = 1e-12;
    std::vector<Sector> sectors;
    for (const int h : fan) {
        const auto [a, b] = spokesOf(h);
        const Sector sector{std::atan2(dot(a, y), dot(a, x)), std::atan2(dot(b, y), dot(b, x)), h};
        if (dot(cross(a, b), cross(x, y)) > certainSine && sector.from < sector.to) sectors.push_back(sector);
    }
    std::ranges::sort(sectors);
    std::vector<int> apart;
    double reached = -Box::huge;
    for (const auto& [from, to, h] : sectors) {
        // Two sectors may touch only along the edge that they share.
        const bool follows = !apart.empty() && mesh.from(previousHalfEdge(apart.back())) == mesh.to(h);
        if (!follows && from <= reached + certainSine) continue;
        apart.push_back(h);
        reached = to;
    }
    return apart;
}

}  // namespace

std::vector<int> hubsOf(const Mesh& mesh) {
    std::vector<int> sizes(mesh.points.size());
    for (const auto& triangle : mesh.triangles)
        if (triangle[0] >= 0)
            for (const int v : triangle) ++sizes[v];
    auto leavesHub = [&](int h) { return mesh.from(h) >= 0 && sizes[mesh.from(h)] >= leastHubValence; };
    std::map<int, std::vector<int>> fans;
    for (const int h : indicesWhere(3 * mesh.triangleCount(), leavesHub)) fans[mesh.from(h)].push_back(h);
    std::vector<int> hubs(mesh.triangles.size(), -1);
    for (const auto& [vertex, fan] : fans)
        for (const int h : untangledIn(mesh, fan))
            if (int& hub = hubs[h / 3]; hub < 0 || sizes[vertex] > sizes[hub]) hub = vertex;
    return hubs;
}

}  // namespace brepair

#include "core/repair/sewing.h"

#include <algorithm>
#include <utility>

#include "core/geometry/parallel.h"

namespace brepair::repairing {

namespace {

/// Whether two faces of the part meet at an edge. A sliver's normal is mostly noise, so it is not asked.
bool isCrease(const LinkedMesh& surface, int h) {
    constexpr double creaseCosine = 0.7;
    constexpr double sliverShare = 0.05;
    const Vec3 first = surface.inward(h);
    const Vec3 second = surface.inward(surface.twins[h]);
    return std::min(norm(first), norm(second)) > sliverShare * distance(surface.start(h), surface.end(h)) &&
           std::abs(dot(unit(first), unit(second))) < creaseCosine;
}

/// Whether a surface that has not been stitched is all of the soup, in its order.
bool isAsRead(const LinkedMesh& surface, const Soup& soup) {
    return surface.facets.size() == soup.inputs.size() && std::ranges::is_sorted(surface.facets, {}, &Facet::source);
}

}  // namespace

MeshBorders bordersOf(const LinkedMesh& surface, const Soup& soup) {
    MeshBorders borders;
    const std::vector<int> open = indicesWhere(surface.halfEdgeCount(), [&](int h) { return surface.twins[h] < 0; });
    if (open.empty()) return borders;
    borders.components = isAsRead(surface, soup) ? soup.components : componentsOf(surface);
    stitching::BorderSet& set = borders.set;
    set.componentCount = borders.components.count;

    // Point i is the start of edge i.
    std::vector<int> pointOf(surface.mesh.points.size(), -1);
    set.points.reserve(open.size());
    set.edges.reserve(open.size());
    for (const int first : open) {
        if (pointOf[surface.mesh.from(first)] >= 0) continue;
        for (int h = first; pointOf[surface.mesh.from(h)] < 0; h = surface.nextOnBorder(h)) {
            pointOf[surface.mesh.from(h)] = int(set.points.size());
            set.points.push_back(surface.start(h));
            borders.halfEdges.push_back(h);
            set.edges.push_back({{}, int(set.borders.size()), borders.components.of[h / 3]});
        }
        set.borders.push_back({DecisionKind::Border});
    }
    std::vector<uint64_t> hashes(set.edges.size());
    forEachIndex(int(set.edges.size()), [&](int e) {
        const int h = borders.halfEdges[e];
        set.edges[e].points = {e, pointOf[surface.mesh.to(h)]};
        set.edges[e].inward = surface.inward(h);
        set.edges[e].apex = pointOf[surface.apex(h)];
        hashes[e] = scramble(soup.hashes[surface.facets[h / 3].source] + hashOf(surface.mesh.points[surface.apex(h)]));
    });
    for (size_t e = 0; e < hashes.size(); ++e) set.borders[set.edges[e].border].hash += hashes[e];

    auto startOf = [&](int h) { return pointOf[surface.mesh.from(h)]; };
    auto isChord = [&](int h) { return startOf(h) >= 0 && surface.twins[h] > h && startOf(nextHalfEdge(h)) >= 0; };
    auto isFirm = [&](int h) { return startOf(h) >= 0 && surface.twins[h] >= 0 && isCrease(surface, h); };
    for (const int h : indicesWhere(surface.halfEdgeCount(), isChord))
        set.chords.push_back({startOf(h), startOf(nextHalfEdge(h))});
    for (const int h : indicesWhere(surface.halfEdgeCount(), isFirm)) set.firmPoints.push_back(startOf(h));
    return borders;
}

void sew(LinkedMesh& surface, const MeshBorders& borders, const Stitching& stitching) {
    std::vector<int> halfEdges = borders.halfEdges;
    std::vector<int> vertices;
    std::vector<int> stretchOf(surface.twins.size() + 3 * stitching.splits.size(), -1);
    for (int s = 0; s < int(halfEdges.size()); ++s) {
        vertices.push_back(surface.mesh.from(halfEdges[s]));
        stretchOf[halfEdges[s]] = s;
    }
    std::vector<bool> turn;
    for (const int component : borders.components.of) turn.push_back(stitching.turned[component]);
    for (const int edge : stitching.parted) surface.facets[halfEdges[edge] / 3].parted = true;

    for (const auto& [stretch, point] : stitching.splits) {
        const int h = halfEdges[stretch];
        vertices.push_back(surface.addPoint(point));
        const int added = surface.splitSide(h, vertices.back());
        turn.push_back(turn[h / 3]);
        stretchOf[added] = int(halfEdges.size());
        halfEdges.push_back(added);
        stretchOf[added + 1] = std::exchange(stretchOf[nextHalfEdge(h)], -1);
        if (stretchOf[added + 1] >= 0) halfEdges[stretchOf[added + 1]] = added + 1;
    }

    for (size_t p = 0; p < vertices.size(); ++p) surface.move(vertices[p], stitching.positions[p]);
    forEachIndex(surface.mesh.triangleCount(), [&](int t) {
        for (const int vertex : surface.mesh.triangles[t]) surface.facets[t].touched |= surface.firstHome[vertex] >= 0;
    });
    for (size_t s = 0; s < halfEdges.size(); ++s)
        if (!stitching.stretches[s].isOpen()) surface.twins[halfEdges[s]] = halfEdges[stitching.stretches[s].mate];
    turnOver(surface, turn);
}

}  // namespace brepair::repairing

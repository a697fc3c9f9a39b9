#include "core/recognize/mesh_layout.h"

#include <Geom_BSplineSurface.hxx>

#include <algorithm>
#include <map>
#include <set>

#include "core/decisions/decision_id.h"
#include "core/geometry/meeting.h"
#include "core/geometry/spline_surface.h"
#include "core/mesh/shells.h"
#include "core/recognize/chains.h"
#include "core/recognize/cost.h"
#include "core/recognize/courses.h"

namespace brepair {
namespace {

/// Where the guides pass the vertices. One on a cut lies on facets, and stands for a point where the true surfaces
/// meet.
class GuidePoints {
public:
    GuidePoints(const Survey& survey, const Segmentation& segmentation) : mesh_(survey.mesh) {
        std::map<int, std::set<int>> regionsAt;
        for (int h = 0; h < int(survey.twins.size()); ++h)
            if (survey.isCut(mesh_.from(h))) regionsAt[mesh_.from(h)].insert(segmentation.regionOf[h / 3]);
        for (const auto& [vertex, regions] : regionsAt) {
            if (std::ranges::any_of(regions, [&](int r) { return segmentation.regions[r].faceted; })) continue;
            std::vector<const Surface*> surfaces;
            for (const int r : regions) surfaces.push_back(&segmentation.regions[r].surface);
            constexpr double clearancePerMove = 3;
            const Vec3 point = meetingPoint(surfaces, mesh_.points[vertex], Box::huge);
            moved_[vertex] = {point, clearancePerMove * distance(point, mesh_.points[vertex]) + segmentation.tolerance};
        }
    }

    Vec3 at(int vertex) const { return movedOf(vertex).point; }

    /// A cut crowds its vertices where facets happen to cross, and one that has moved may have passed its neighbour, so
    /// those that are not clear of the last are left out.
    std::vector<Vec3> guideThrough(const std::vector<int>& vertices) const {
        auto areClear = [&](int a, int b) {
            return distance(at(a), at(b)) >= movedOf(a).clearance + movedOf(b).clearance;
        };
        std::vector<int> kept{vertices.front()};
        for (const int v : std::span(vertices).subspan(1, vertices.size() - 2))
            if (areClear(kept.back(), v) && areClear(v, vertices.back())) kept.push_back(v);
        kept.push_back(vertices.back());
        if (kept.front() == kept.back() && kept.size() < 4) kept = vertices;
        std::vector<Vec3> guide;
        guide.reserve(kept.size());
        for (const int v : kept) guide.push_back(at(v));
        return guide;
    }

private:
    struct Moved {
        Vec3 point;
        double clearance = 0;
    };

    Moved movedOf(int vertex) const {
        const auto found = moved_.find(vertex);
        return found == moved_.end() ? Moved{mesh_.points[vertex]} : found->second;
    }

    const Mesh& mesh_;
    std::map<int, Moved> moved_;
};

void traceBorders(const Survey& survey, const Segmentation& segmentation, Layout& layout) {
    const Mesh& mesh = survey.mesh;
    const GuidePoints points(survey, segmentation);
    const std::vector<Chain> chains = chainsOf(survey, segmentation.regionOf);
    std::map<int, int> junctionOf;
    for (const Chain& chain : chains)
        if (!chain.loop) junctionOf[chain.vertices.front()] = junctionOf[chain.vertices.back()] = 0;
    for (auto& [vertex, junction] : junctionOf) {
        junction = int(layout.junctions.size());
        layout.junctions.push_back({points.at(vertex), hashOf(mesh.points[vertex])});
    }
    for (const Chain& chain : chains) {
        const std::vector<int>& vertices = chain.vertices;
        Layout::Border border{chain.left, chain.right};
        if (!chain.loop) {
            border.from = junctionOf[vertices.front()];
            border.to = junctionOf[vertices.back()];
        }
        const bool smooth =
            std::ranges::any_of(chain.halfEdges, [&](int h) { return survey.bends[h] < maxSmoothBend / 2; });
        if (segmentation.widestGap && chain.right != Layout::none) {
            const Surface& left = segmentation.regions[chain.left].surface;
            const Surface& right = segmentation.regions[chain.right].surface;
            if (std::ranges::any_of(vertices, [&](int v) {
                    const Encounter met = encounterOf(left, right, mesh.points[v]);
                    return met.angle < Encounter::leastCrossing || met.crossing > segmentation.tolerance / 4;
                }))
                border.hold = Layout::Hold::Close;
        }
        for (const int side : {border.left, border.right}) {
            if (side == Layout::none) continue;
            const Region& region = segmentation.regions[side];
            if (smooth && region.tolerance > 10 * segmentation.noise)
                border.hold = std::max(border.hold, Layout::Hold::Close);
            if (region.faceted)
                border.hold =
                    std::max(border.hold, region.surface.spline ? Layout::Hold::Close : Layout::Hold::Straight);
        }
        border.guide = points.guideThrough(vertices);
        // A patch cannot be bent through the corners of a polygon without many knots.
        if (segmentation.widestGap && border.hold == Layout::Hold::Close && border.guide.size() > 2 &&
            layout.patches[border.left].deformable +
                    (border.right != Layout::none && layout.patches[border.right].deformable) >
                0)
            border.guide = faired(border.guide, chain.loop, segmentation.tolerance);
        border.id = digestOf(mesh.points[vertices[0]], mesh.points[vertices[1]]);
        layout.borders.push_back(std::move(border));
    }
}

/// Shells whose volumes differ by less than this share are a cavity and what fills it.
constexpr double sameVolumeShare = 1e-6;

void findShells(const Survey& survey, const Segmentation& segmentation, Layout& layout) {
    const std::vector<MeshShell> shells = shellsOf(survey.mesh, survey.twins);
    std::vector<Interior> interiors;

    for (int s = 0; s < int(shells.size()); ++s) {
        interiors.emplace_back(survey.mesh, shells[s]);
        layout.shells.push_back({shells[s].closed});
        for (const int t : shells[s].triangles) layout.patches[segmentation.regionOf[t]].shell = s;
    }
    for (size_t s = 0; s < shells.size(); ++s) {
        if (shells[s].volume >= 0 || !shells[s].closed) continue;
        const Vec3 point = survey.mesh.centroid(shells[s].triangles.front());
        int& host = layout.shells[s].voidOf;
        for (int other = 0; other < int(shells.size()); ++other) {
            const MeshShell& around = shells[other];
            if (around.closed && around.volume > -shells[s].volume * (1 + sameVolumeShare) &&
                (host == Layout::none || around.volume < shells[host].volume) && interiors[other].holds(point))
                host = other;
        }
    }
}

}  // namespace

Layout layoutOf(const Survey& survey, const Segmentation& segmentation) {
    Layout layout;
    for (const Region& region : segmentation.regions) {
        Vec3 moment;
        double area = 0;
        for (const int t : region.triangles) {
            moment += survey.mesh.centroid(t) * survey.areas[t];
            area += survey.areas[t];
        }
        // A region that was merged into its neighbour has no triangle left.
        const Vec3 middle = area > 0                   ? moment / area
                            : region.triangles.empty() ? Vec3()
                                                       : survey.mesh.centroid(region.triangles.front());
        const auto& spline = region.surface.spline;
        layout.patches.push_back({region.surface, 0, middle,
                                  spline && spline->geometry()->IsKind(STANDARD_TYPE(Geom_BSplineSurface)), 0, area});
    }
    traceBorders(survey, segmentation, layout);
    findShells(survey, segmentation, layout);
    layout.size = survey.size;
    layout.boundsGaps = segmentation.widestGap.has_value();
    layout.precision = survey.precision;
    layout.tolerance = segmentation.tolerance;
    layout.widestGap = segmentation.widestGap.value_or(
        4 * segmentation.tolerance);  // About what the straight edges of facets would leave.
    return layout;
}

}  // namespace brepair

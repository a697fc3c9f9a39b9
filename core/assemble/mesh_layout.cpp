#include "core/assemble/mesh_layout.h"

#include <Geom_BSplineSurface.hxx>

#include <algorithm>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

void traceBorders(const Survey& survey, const Segmentation& segmentation, Layout& layout) {
    const Mesh& mesh = survey.mesh;
    auto leftOf = [&](int h) { return segmentation.regionOf[h / 3]; };
    auto rightOf = [&](int h) { return survey.twins[h] < 0 ? Layout::none : leftOf(survey.twins[h]); };
    std::vector<int> starts;  // Each border edge once.
    std::vector<int> valence(mesh.points.size());
    for (int h = 0; h < int(survey.twins.size()); ++h) {
        if (leftOf(h) <= rightOf(h)) continue;
        starts.push_back(h);
        ++valence[mesh.from(h)];
        ++valence[mesh.to(h)];
    }
    std::vector<int> junctionOf(mesh.points.size(), Layout::none);
    for (int v = 0; v < mesh.pointCount(); ++v) {
        if (valence[v] <= 2) continue;
        junctionOf[v] = int(layout.junctions.size());
        layout.junctions.push_back(mesh.points[v]);
    }
    std::stable_partition(starts.begin(), starts.end(),
                          [&](int h) { return junctionOf[mesh.from(h)] != Layout::none; });
    std::vector<bool> traced(survey.twins.size());
    for (int h : starts) {
        if (traced[h]) continue;
        Layout::Border border{leftOf(h), rightOf(h), junctionOf[mesh.from(h)], Layout::none, {survey.start(h)}};
        bool smooth = false;
        while (!traced[h]) {
            traced[h] = true;
            smooth |= survey.bends[h] < maxSmoothBend / 2;
            border.guide.push_back(survey.end(h));
            border.to = junctionOf[mesh.to(h)];
            if (border.to != Layout::none) break;
            for (h = nextHalfEdge(h); rightOf(h) == leftOf(h);) h = nextHalfEdge(survey.twins[h]);
        }
        for (const int side : {border.left, border.right}) {
            if (side == Layout::none) continue;
            const Region& region = segmentation.regions[side];
            if (smooth && region.tolerance > 10 * segmentation.noise)
                border.hold = std::max(border.hold, Layout::Hold::Close);
            if (region.faceted || region.rejections > 0) border.hold = Layout::Hold::Straight;
        }
        layout.borders.push_back(std::move(border));
    }
}

struct Extent {
    Box box;
    double volume = 0;
    std::vector<int> triangles;
};

/// By the solid angle that the shell fills.
bool surrounds(const Mesh& mesh, const Extent& shell, const Vec3& point) {
    double angle = 0;
    for (const int t : shell.triangles) {
        const Vec3 a = unit(mesh.corner(t, 0) - point);
        const Vec3 b = unit(mesh.corner(t, 1) - point);
        const Vec3 c = unit(mesh.corner(t, 2) - point);
        angle += 2 * std::atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
    }
    return angle > 2 * pi;
}

void findShells(const Survey& survey, const Segmentation& segmentation, Layout& layout) {
    const Mesh& mesh = survey.mesh;
    DisjointSets joined(layout.patches.size());
    for (const Layout::Border& border : layout.borders)
        if (border.right != Layout::none) joined.unite(border.left, border.right);
    std::vector<Extent> extents;
    for (int p = 0; p < int(layout.patches.size()); ++p) {
        const int first = joined.find(p);
        layout.patches[p].shell = first == p ? int(extents.size()) : layout.patches[first].shell;
        if (first == p) extents.emplace_back();
    }
    layout.shells.resize(extents.size());
    for (const Layout::Border& border : layout.borders)
        if (border.right == Layout::none) layout.shells[layout.patches[border.left].shell].closed = false;
    if (extents.size() == 1) return;

    for (int p = 0; p < int(layout.patches.size()); ++p) {
        Extent& extent = extents[layout.patches[p].shell];
        const Vec3& origin = layout.patches[joined.find(p)].middle;
        for (const int t : segmentation.regions[p].triangles) {
            extent.triangles.push_back(t);
            extent.box.add(boxOf(mesh, t));
            extent.volume += dot(mesh.corner(t, 0) - origin, mesh.areaVector(t)) / 3;
        }
    }
    for (size_t s = 0; s < extents.size(); ++s) {
        if (extents[s].volume >= 0 || !layout.shells[s].closed) continue;
        const Vec3 point = mesh.centroid(extents[s].triangles.front());
        int& host = layout.shells[s].voidOf;
        for (int other = 0; other < int(extents.size()); ++other) {
            const Extent& around = extents[other];
            if (!layout.shells[other].closed || around.volume <= -extents[s].volume ||
                around.box.squaredDistanceTo(point) > 0)
                continue;
            if ((host == Layout::none || around.volume < extents[host].volume) && surrounds(mesh, around, point))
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
        layout.patches.push_back(
            {region.surface, 0, middle, spline && spline->geometry()->IsKind(STANDARD_TYPE(Geom_BSplineSurface))});
    }
    traceBorders(survey, segmentation, layout);
    findShells(survey, segmentation, layout);
    layout.precision = survey.precision;
    layout.tolerance = segmentation.tolerance;
    layout.widestGap = 4 * segmentation.tolerance;  // About what the straight edges of facets would leave.
    return layout;
}

}  // namespace brepair

#include "core/repair/extraction.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "core/geometry/box_tree.h"
#include "core/geometry/disjoint_sets.h"
#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/mesh/adjacency.h"

namespace brepair::repairing {
namespace {

/// A line along an axis through an exact point. It is moved aside by less than any distance, so it meets no edge
/// (simulation of simplicity: Edelsbrunner and Mücke 1990).
class Ray {
public:
    Ray(ExactPoint origin, int axis) : origin_(std::move(origin)), near_(roundedOf(origin_)), axis_(axis) {}

    /// Holds all of it from the origin onwards.
    Box box() const {
        Box box{near_, near_};
        box.high.SetCoord(axis_ + 1, Box::huge);
        return box;
    }

    /// 1 if the line leaves through the triangle, -1 if it enters, and 0 if it misses.
    int passage(const Mesh& mesh, int t) const {
        const int side = sideOf(mesh.corner(t, 0), mesh.corner(t, 1));
        const bool within = side != 0 && sideOf(mesh.corner(t, 1), mesh.corner(t, 2)) == side &&
                            sideOf(mesh.corner(t, 2), mesh.corner(t, 0)) == side;
        return within ? side : 0;
    }

    /// The side of the triangle's plane that the origin is on.
    int heightOver(const Mesh& mesh, int t) const {
        constexpr double errorShare = 1e-14;  // Of the product of the lengths; many times what rounding can do.
        const Vec3 &a = mesh.corner(t, 0), &b = mesh.corner(t, 1), &c = mesh.corner(t, 2);
        const double height = dot(cross(b - a, c - a), near_ - a);
        if (std::abs(height) > errorShare * distance(a, b) * distance(a, c) * (norm(a) + norm(near_)))
            return height > 0 ? 1 : -1;
        return sgn(exactHeight(origin_, exactOf(a), exactNormal({exactOf(a), exactOf(b), exactOf(c)})));
    }

private:
    int sideOf(const Vec3& from, const Vec3& to) const {
        int side = filteredTurn(from, to, near_, axis_);
        if (side == 0) side = sgn(exactArea(exactOf(from), exactOf(to), origin_, axis_));
        if (side != 0) return side;
        const double rise = coordinate(to - from, (axis_ + 2) % 3);
        const double lead = rise != 0 ? -rise : coordinate(to - from, (axis_ + 1) % 3);
        return int(lead > 0) - int(lead < 0);
    }

    ExactPoint origin_;
    Vec3 near_;
    int axis_;
};

/// For each piece, the first of those that are joined to it without crossing a cut.
std::vector<int> patchesOf(const Mesh& pieces, const std::set<Edge>& cuts) {
    const std::vector<int> twins = twinsOf(pieces);
    DisjointSets patches(pieces.triangles.size());
    for (int h = 0; h < int(twins.size()); ++h)
        if (twins[h] > h && !cuts.contains(std::minmax({pieces.from(h), pieces.to(h)})))
            patches.unite(h / 3, twins[h] / 3);
    std::vector<int> firsts(pieces.triangles.size());
    for (int p = 0; p < pieces.triangleCount(); ++p) firsts[p] = patches.find(p);
    return firsts;
}

Ray rayThrough(const Mesh& mesh, const Arrangement& arrangement, int piece) {
    ExactPoint centroid;
    for (const int corner : arrangement.pieces[piece]) {
        const ExactPoint point = arrangement.points.exact(corner);
        for (int k = 0; k < 3; ++k) centroid[k] += point[k] / 3;
    }
    return {std::move(centroid), viewAxisOf(mesh, arrangement.sources[piece])};
}

}  // namespace

Boundary extractBoundary(const Mesh& mesh, const std::vector<int>& shellOf, const Arrangement& arrangement,
                         const IsMaterial& isMaterial, const Message_ProgressScope& progress) {
    const Mesh pieces{arrangement.points.rounded(), arrangement.pieces};
    const std::vector<int> patchOf = patchesOf(pieces, arrangement.cuts);
    const std::vector<int> firsts = indicesWhere(pieces.triangleCount(), [&](int p) { return patchOf[p] == p; });
    const BoxTree tree(boxesOf(mesh));

    // For the first piece of each patch: 1 to keep it, -1 to keep it turned over, and 0 to drop it.
    std::vector<int> senses(patchOf.size());
    tbb::parallel_for(size_t(0), firsts.size(), [&](size_t i) {
        if (progress.UserBreak()) throw Cancelled();
        const Ray ray = rayThrough(mesh, arrangement, firsts[i]);
        Windings beyond;
        std::map<int, int> through;  // The passage of each triangle that holds the origin.
        tree.forEachOverlap(ray.box(), [&](int t) {
            const int passage = ray.passage(mesh, t);
            if (passage == 0) return;
            const int height = ray.heightOver(mesh, t);
            if (height == 0) through[t] = passage;
            if (height == -passage) beyond[shellOf[t]] += passage;
        });
        Windings before = beyond;
        for (const auto& [t, passage] : through) before[shellOf[t]] += passage;
        const int outward = int(isMaterial(before)) - int(isMaterial(beyond));

        auto kept = std::ranges::find(through, outward, &std::pair<const int, int>::second);
        if (kept == through.end()) kept = through.begin();
        if (kept != through.end() && kept->first == arrangement.sources[firsts[i]])
            senses[firsts[i]] = outward * kept->second;
    });

    Boundary boundary{{pieces.points}};
    for (int p = 0; p < pieces.triangleCount(); ++p) {
        if (senses[patchOf[p]] == 0) continue;
        std::array<int, 3>& corners = boundary.mesh.triangles.emplace_back(pieces.triangles[p]);
        if (senses[patchOf[p]] < 0) std::swap(corners[1], corners[2]);
        boundary.sources.push_back(arrangement.sources[p]);
    }
    return boundary;
}

}  // namespace brepair::repairing

#include "core/recognize/thinning.h"

#include <algorithm>

#include "core/geometry/parallel.h"

namespace brepair {
namespace {

class Thinning {
public:
    Thinning(CollapsibleMesh& mesh, std::span<const int> regionOf, std::span<const Region> regions, double sag)
        : mesh_(mesh),
          regionOf_(regionOf),
          regions_(regions),
          sag_(sag),
          normals_(mesh.twins.size()),
          drifts_(mesh.mesh.points.size()) {
        std::vector<Vec3> smooth(mesh.mesh.points.size());
        for (int h = 0; h < mesh.halfEdgeCount(); ++h) smooth[mesh.mesh.from(h)] += mesh.mesh.areaVector(h / 3);
        std::vector<int> fan;
        for (int v = 0; v < mesh.mesh.pointCount(); ++v) {
            mesh.gatherFan(v, fan);
            for (size_t i = 0; i < fan.size(); ++i) {
                const Region& region = regions[regionOf[fan[i] / 3]];
                normals_[fan[i]] = i > 0 && regionOf[fan[i] / 3] == regionOf[fan[i - 1] / 3] ? normals_[fan[i - 1]]
                                   : region.faceted                                          ? unit(smooth[v])
                                                    : footOn(region.surface, mesh.mesh.points[v]).normal;
            }
        }
    }

    void run(const std::vector<bool>& pinned) {
        std::vector<int> vertices = indicesWhere(int(pinned.size()), [&](int v) { return !pinned[v]; });
        std::vector<int> triangles = indicesWhere(int(regionOf_.size()), [](int) { return true; });
        constexpr int mostPasses = 24;
        // Short edges go first, which keeps the triangles even.
        double longest = 6 * sag_;
        for (int pass = 0; pass < mostPasses; ++pass, longest *= 1.7) {
            const size_t removed = std::erase_if(vertices, [&](int v) { return remove(v, longest); });
            std::erase_if(triangles, [&](int t) { return mesh_.isRemoved(t); });
            int flips = 0;
            for (const int t : triangles)
                for (int h = 3 * t; h < 3 * t + 3; ++h) flips += int(flipIfBetter(h));
            if (removed + flips == 0 && 2 * pass > mostPasses) return;
        }
    }

    std::vector<int> folded() const {
        constexpr double slightFold =
            20;  // In squared sags; a lesser one is at a corner, which the builder places anew.
        return indicesWhere(int(regionOf_.size()), [&](int t) {
            if (mesh_.isRemoved(t) || regions_[regionOf_[t]].faceted) return false;
            const auto [a, b, c] = cornersOf(3 * t);
            // One that spans the axis of its surface caps a hole or a pin, whose face would have no end.
            const bool caps =
                std::min({dot(a.normal, b.normal), dot(b.normal, c.normal), dot(c.normal, a.normal)}) < -0.4;
            return caps || areaOf({a, b, c}) < -slightFold * sag_ * sag_;
        });
    }

private:
    struct Corner {
        Vec3 point, normal;
    };
    using Triangle = std::array<Corner, 3>;

    Corner cornerOf(int h) const { return {mesh_.start(h), normals_[h]}; }
    Triangle cornersOf(int h) const { return {cornerOf(h), cornerOf(nextHalfEdge(h)), cornerOf(previousHalfEdge(h))}; }

    /// As seen from outside its surface.
    static double areaOf(const Triangle& t) {
        return dot(cross(t[1].point - t[0].point, t[2].point - t[0].point),
                   unit(t[0].normal + t[1].normal + t[2].normal)) /
               2;
    }

    /// The area that a triangle lacks to be a sound facet.
    double foldOf(const Triangle& t) const {
        const double longest =
            std::sqrt(std::max({squaredDistance(t[0].point, t[1].point), squaredDistance(t[1].point, t[2].point),
                                squaredDistance(t[2].point, t[0].point)}));
        const double whole = norm(cross(t[1].point - t[0].point, t[2].point - t[0].point)) / 2;
        return std::max(0.0, std::max(sag_ * longest / 20, whole / 2) - areaOf(t));
    }

    bool isChord(const Corner& a, const Corner& b) const {
        const Vec3 turn = a.normal - b.normal;
        const double squared = squaredDistance(a.point, b.point);
        return std::abs(dot(turn, a.point - b.point)) <= 8 * sag_ && (norm(turn) < 0.7 || squared < 36 * sag_ * sag_);
    }

    /// The corner at the end of a half-edge, as the triangles of a region at it have it.
    Corner endOf(int h, int region) const {
        return cornerOf(regionOf_[h / 3] == region ? nextHalfEdge(h) : mesh_.twins[h]);
    }

    bool collapseIfSound(int edge) {
        constexpr double mostDrift = 3.5;  // In sags.
        double folded = 0;
        double drift = 0;
        for (const int h : fan_) {
            Triangle triangle = cornersOf(h);
            folded -= foldOf(triangle);
            if (h == edge || h / 3 == mesh_.beyond(edge)) continue;
            triangle[0] = endOf(edge, regionOf_[h / 3]);
            if (!regions_[regionOf_[h / 3]].faceted &&
                (!isChord(triangle[0], triangle[1]) || !isChord(triangle[0], triangle[2])))
                return false;
            folded += foldOf(triangle);
            if (!regions_[regionOf_[h / 3]].faceted) continue;
            const Vec3 normal =
                unit(cross(triangle[1].point - triangle[0].point, triangle[2].point - triangle[0].point));
            drift = std::max(drift, std::abs(dot(mesh_.start(h) - triangle[0].point, normal)));
        }
        drift += drifts_[mesh_.mesh.from(edge)] / 2;
        if (folded > 1e-9 * sag_ * sag_ || drift > mostDrift * sag_ || !mesh_.mayCollapse(edge)) return false;
        for (const int h : fan_) normals_[h] = endOf(edge, regionOf_[h / 3]).normal;
        drifts_[mesh_.mesh.to(edge)] = std::max(drifts_[mesh_.mesh.to(edge)], drift);
        mesh_.collapse(edge);
        return true;
    }

    /// A vertex on a border goes only along that.
    bool remove(int vertex, double longest) {
        mesh_.gatherFan(vertex, fan_);
        if (fan_.empty()) return true;
        if (std::ranges::any_of(fan_, [&](int h) { return mesh_.twins[h] < 0; })) return true;
        auto isBorder = [&](int h) { return regionOf_[h / 3] != regionOf_[mesh_.beyond(h)]; };
        const bool onBorder = std::ranges::any_of(fan_, isBorder);
        edges_.clear();
        for (const int h : fan_)
            if (const double length = mesh_.length(h); length <= longest && (!onBorder || isBorder(h)))
                edges_.emplace_back(length, h);
        std::ranges::sort(edges_);
        return std::ranges::any_of(edges_, [&](const auto& edge) { return collapseIfSound(edge.second); });
    }

    /// Less folded, or else with the shorter diagonal.
    bool flipIfBetter(int h) {
        const int twin = mesh_.twins[h];
        if (twin < h || regionOf_[h / 3] != regionOf_[twin / 3]) return false;
        const auto [a, b, c] = cornersOf(h);
        const Corner d = cornerOf(previousHalfEdge(twin));
        const double before = foldOf({a, b, c}) + foldOf({b, a, d});
        const bool shorter = squaredDistance(c.point, d.point) < 0.9 * squaredDistance(a.point, b.point) &&
                             !regions_[regionOf_[h / 3]].faceted;
        if (before == 0 && !shorter) return false;
        const double after = foldOf({d, b, c}) + foldOf({c, a, d});
        if (!(after < 0.99 * before || (shorter && after <= before)) || !isChord(c, d) || !mesh_.mayFlip(h))
            return false;
        normals_[h] = d.normal;
        normals_[twin] = c.normal;
        mesh_.flip(h);
        return true;
    }

    CollapsibleMesh& mesh_;
    std::span<const int> regionOf_;
    std::span<const Region> regions_;
    double sag_;
    std::vector<Vec3> normals_;   ///< For each half-edge, that of its region at its start.
    std::vector<double> drifts_;  ///< For each vertex, about how far the facets at it have moved.
    std::vector<int> fan_;
    std::vector<std::pair<double, int>> edges_;
};

}  // namespace

std::vector<int> thinOut(CollapsibleMesh& mesh, std::span<const int> regionOf, std::span<const Region> regions,
                         const std::vector<bool>& pinned, double sag) {
    Thinning thinning(mesh, regionOf, regions, sag);
    thinning.run(pinned);
    return thinning.folded();
}

}  // namespace brepair

#include "core/layout/facet_joins.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "core/geometry/digest.h"
#include "core/geometry/id_set.h"
#include "core/geometry/meeting.h"
#include "core/geometry/spline_fit.h"
#include "core/geometry/spline_surface.h"

namespace brepair {
namespace {

using Triangle = std::array<Vec3, 3>;

Vec3 areaVectorOf(const Triangle& t) { return cross(t[1] - t[0], t[2] - t[0]); }

/// The plane of a triangle, as a spline that reaches well beyond it.
Surface flatSplineOver(const Triangle& corners) {
    const Vec3 x = unit(corners[1] - corners[0]);
    const Vec3 y = cross(unit(areaVectorOf(corners)), x);
    Box box;
    for (const Vec3& corner : corners) box.add({dot(corner - corners[0], x), dot(corner - corners[0], y), 0});
    box = box.grown(box.diagonal() / 4);
    const gp_XY low(box.low.X(), box.low.Y());
    const gp_XY high(box.high.X(), box.high.Y());
    std::vector<Target> targets;
    for (const gp_XY& uv : {low, high, gp_XY(low.X(), high.Y()), gp_XY(high.X(), low.Y())})
        targets.push_back({corners[0] + x * uv.X() + y * uv.Y(), uv});
    return surfaceOf({fitSpline(targets, low, high, {1, 1}), low, high, {(low + high) / 2}});
}

class FacetJoiner {
public:
    FacetJoiner(const std::vector<bool>& isFacet, Layout& layout) : isFacet_(isFacet), layout_(layout) {
        for (const Layout::Border& border : layout.borders) {
            for (const int side : {border.left, border.right}) {
                if (side == Layout::none) continue;
                for (const Vec3& point : border.guide) {
                    Corner& corner = corners_[digestOf(point)];
                    corner.point = point;
                    corner.exact |= border.hold == Layout::Hold::Exact;
                    if (std::ranges::count(corner.patches, side) > 0) continue;
                    corner.patches.push_back(side);
                    if (isFacet[side]) cornersOf_[side].push_back(&corner);
                }
            }
        }
        std::erase_if(cornersOf_, [](const auto& facet) { return facet.second.size() != 3; });
        for (auto& [facet, corners] : cornersOf_)
            if (dot(areaVectorOf(triangleOf(facet)), layout.patches[facet].surface.axis) < 0)
                std::swap(corners[1], corners[2]);
    }

    void run() {
        // In the order of the patches, since a corner that has moved may leave no room for the next.
        for (int patch = 0; patch < int(isFacet_.size()); ++patch)
            if (cornersOf_.contains(patch))
                for (Corner* corner : cornersOf_[patch])
                    if (!std::exchange(corner->settled, true)) settle(*corner);
        for (Layout::Border& border : layout_.borders)
            for (Vec3& point : border.guide) point = corners_.at(digestOf(point)).point;
        for (Layout::Junction& junction : layout_.junctions)
            if (const auto found = corners_.find(digestOf(junction.point)); found != corners_.end())
                junction.point = found->second.point;
        for (const auto& [patch, corners] : cornersOf_) {
            const Triangle triangle = triangleOf(patch);
            Surface& plane = layout_.patches[patch].surface;
            if (norm(areaVectorOf(triangle)) > 0)
                plane = {SurfaceKind::Plane, triangle[0], unit(areaVectorOf(triangle))};
        }
        for (const Layout::Border& border : layout_.borders) {
            if (border.right == Layout::none) continue;
            bendIfApart(border, border.left, border.right);
            bendIfApart(border, border.right, border.left);
        }
    }

private:
    struct Corner {
        Vec3 point;
        std::vector<int> patches;
        bool exact = false;  ///< A face has failed here.
        bool settled = false;
    };

    bool isFirm(int patch) const { return !cornersOf_.contains(patch) && !layout_.patches[patch].deformable; }

    Triangle triangleOf(int facet) const {
        const std::vector<Corner*>& corners = cornersOf_.at(facet);
        return {corners[0]->point, corners[1]->point, corners[2]->point};
    }

    /// It stays if a facet would collapse or turn over.
    void settle(Corner& corner) {
        constexpr double leverage = 4;      // As for an edge that is held close.
        constexpr double leastShare = 0.3;  // Of a facet's area, as seen along its normal.
        std::vector<const Surface*> firm;
        for (const int patch : corner.patches)
            if (isFirm(patch)) firm.push_back(&layout_.patches[patch].surface);
        if (firm.empty()) return;
        const Vec3 from = corner.point;
        const Vec3 to = meetingPoint(firm, from, layout_.tolerance / 2, leverage);
        auto areaWith = [&](int facet, const Vec3& point) {
            const std::vector<Corner*>& corners = cornersOf_.at(facet);
            auto at = [&](int k) { return corners[k] == &corner ? point : corners[k]->point; };
            return areaVectorOf({at(0), at(1), at(2)});
        };
        if (std::ranges::none_of(corner.patches, [&](int patch) {
                return cornersOf_.contains(patch) && dot(areaWith(patch, from), areaWith(patch, to)) <=
                                                         leastShare * areaWith(patch, from).SquareModulus();
            }))
            corner.point = to;
    }

    void bendIfApart(const Layout::Border& border, int facet, int other) {
        Layout::Patch& patch = layout_.patches[facet];
        if (!cornersOf_.contains(facet) || !isFirm(other) || patch.deformable ||
            std::ranges::any_of(cornersOf_[facet], &Corner::exact))
            return;
        constexpr double negligibleShare = 0.01;  // Of the tolerance; bending gets no nearer.
        double rise = 0;
        for (size_t i = 1; i < border.guide.size(); ++i)
            rise =
                std::max(rise, distance(layout_.patches[other].surface, (border.guide[i - 1] + border.guide[i]) / 2));
        const Triangle triangle = triangleOf(facet);
        if (rise <= negligibleShare * layout_.tolerance || norm(areaVectorOf(triangle)) <= rise * rise) return;
        patch.surface = flatSplineOver(triangle);
        patch.deformable = true;
    }

    const std::vector<bool>& isFacet_;
    Layout& layout_;
    std::unordered_map<uint64_t, Corner> corners_;  ///< By the digest of where they were.
    std::unordered_map<int, std::vector<Corner*>> cornersOf_;
};

}  // namespace

void joinFacets(const std::vector<bool>& isFacet, Layout& layout) {
    if (std::ranges::count(isFacet, true) > 0) FacetJoiner(isFacet, layout).run();
}

}  // namespace brepair

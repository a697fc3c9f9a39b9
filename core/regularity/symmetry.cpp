#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/geometry/box_tree.h"
#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;

constexpr int highestOrder = 24;

/// A reflection in a plane, or a turn about an axis, through a centre.
struct Motion {
    int order = 0;  ///< Of the turn; 0 for a reflection.

    Vec3 direction(const Vec3& d, const Vec3& axis) const {
        if (order == 0) return d - axis * (2 * dot(d, axis));
        const double angle = 2 * pi / order;
        return axis * dot(d, axis) + across(d, axis) * std::cos(angle) + cross(axis, d) * std::sin(angle);
    }
    Vec3 point(const Vec3& p, const Axis& axis) const {
        return axis.origin + direction(p - axis.origin, axis.direction);
    }
};

/// Where the axis of a motion points: along a patch's direction, or square to those of two.
Vec3 directionFrom(Operands guides) {
    return guides.size() == 1 ? guides[0].axis : unit(cross(guides[0].axis, guides[1].axis));
}

/// The image of the first operand is the second. The centre and the guides of the motion follow them.
Clause imageOf(const Scene& scene, int patch, int image, int centre, const std::vector<int>& guides, Motion motion) {
    const Surface& target = scene.surfaces[image];
    const Vec3 u = perpendicular(target.axis);
    Clause clause{{patch, image, centre}, freedomsOf(target.kind)};
    clause.operands.insert(clause.operands.end(), guides.begin(), guides.end());
    clause.residuals = [motion, u, v = cross(target.axis, u), size = scene.size](Operands s) -> Clause::Residuals {
        const Axis axis{s[2].origin, directionFrom(s.subspan(3))};
        const Surface& b = s[1];
        const Vec3 offset = motion.point(s[0].origin, axis) - b.origin;
        const Vec3 turned = motion.direction(s[0].axis, axis.direction);
        const Vec3 tilt = cross(turned, b.axis) * size;
        const Vec3 aside = across(offset, b.axis);
        const double height = dot(offset, b.axis);
        const double wider = s[0].radius - b.radius - height * std::tan(b.halfAngle);
        if (b.kind == Sphere) return {offset.X(), offset.Y(), offset.Z(), s[0].radius - b.radius};
        if (b.kind == Plane) return {dot(tilt, u), dot(tilt, v), height};
        const double opening = size * (s[0].halfAngle * (dot(turned, b.axis) < 0 ? -1 : 1) - b.halfAngle);
        return {dot(tilt, u),
                dot(tilt, v),
                dot(aside, u),
                dot(aside, v),
                wider,
                b.kind == Cone ? opening : height,
                s[0].majorRadius - b.majorRadius};
    };
    return clause;
}

class Matcher {
public:
    explicit Matcher(const Scene& scene) : scene_(scene) {
        std::vector<Box> boxes;
        for (const Layout::Patch& patch : scene.layout->patches) {
            boxes.push_back({patch.middle, patch.middle});
            centre_ += patch.middle / double(scene.patchCount());
        }
        tree_ = BoxTree(boxes);
    }

    /// The symmetry, if the motion takes every patch to a like one.
    std::optional<Regularity> attempt(const std::vector<int>& guides, Motion motion) const {
        std::vector<Surface> guiding;
        guiding.reserve(guides.size());
        for (const int guide : guides) guiding.push_back(scene_.surfaces[guide]);
        const Axis axis{centre_, directionFrom(guiding)};
        std::vector<int> images;
        for (int patch = 0; patch < scene_.patchCount(); ++patch) {
            images.push_back(imageOfPatch(patch, axis, motion));
            if (images.back() == Layout::none) return {};
        }
        Regularity symmetry{motion.order == 0 ? RegularityKind::Mirror : RegularityKind::Rotation};
        symmetry.predicate =
            motion.order == 0 ? "mirror-symmetric" : fmt::format("with {}-fold rotational symmetry", motion.order);
        symmetry.references = guides;
        symmetry.patches.resize(images.size());
        std::iota(symmetry.patches.begin(), symmetry.patches.end(), 0);
        // A part of revolution has every order, and its axis says so already.
        if (motion.order > 0 && images == symmetry.patches) return symmetry;
        const int centre = scene_.addPoint(centre_);
        for (int patch = 0; patch < scene_.patchCount(); ++patch)
            if (scene_.active[patch] && scene_.active[images[patch]] && (motion.order > 2 || patch <= images[patch]))
                symmetry.clauses.push_back(imageOf(scene_, patch, images[patch], centre, guides, motion));
        return symmetry;
    }

private:
    int imageOfPatch(int patch, const Axis& axis, Motion motion) const {
        // The centroids of two like faces differ with their facets, whatever the noise.
        constexpr double facetShare = 2e-3;
        constexpr double widestTurn = 5 * degree;
        const double slack = 2 * scene_.gate * scene_.noise;
        const double reach = slack + facetShare * scene_.size;
        const Surface& own = scene_.surfaces[patch];
        const Vec3 place = motion.point(scene_.layout->patches[patch].middle, axis);
        const Vec3 turned = motion.direction(own.axis, axis.direction);
        const auto nearest = tree_.nearest(place, [&](int other) {
            const Surface& s = scene_.surfaces[other];
            const double agreement = s.kind == Plane ? dot(s.axis, turned)
                                     : s.hasAxis()   ? std::abs(dot(s.axis, turned))
                                                     : 1;
            const bool alike = s.kind == own.kind && s.hollow == own.hollow && agreement > std::cos(widestTurn) &&
                               (s.kind == Cone || std::abs(s.radius - own.radius) <= slack);
            return squaredDistance(place, scene_.layout->patches[other].middle) + (alike ? 0 : 2 * reach * reach);
        });
        return nearest.squaredDistance <= reach * reach ? nearest.index : Layout::none;
    }

    const Scene& scene_;
    Vec3 centre_;
    BoxTree tree_;
};

}  // namespace

Regularities findSymmetries(const Scene& scene) {
    std::vector<std::vector<int>> axes;
    for (const int bearing : scene.mainBearings()) axes.push_back({scene.bearings[bearing].leader()});
    if (axes.size() == 2) axes.push_back({axes[0][0], axes[1][0]});
    const Matcher matcher(scene);
    Regularities found;
    for (const auto& axis : axes) {
        std::optional<Regularity> rotation;
        for (int order = highestOrder; order >= 2 && !rotation; --order) rotation = matcher.attempt(axis, {order});
        for (auto symmetry : {matcher.attempt(axis, {}), rotation}) {
            if (!symmetry || symmetry->clauses.empty()) continue;
            found.push_back(std::move(*symmetry));
        }
    }
    return found;
}

}  // namespace brepair::regular

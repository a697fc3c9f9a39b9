#pragma once

#include <optional>

#include "core/geometry/box_tree.h"
#include "core/regularity/heading.h"

namespace brepair::regular {

/// A reflection in a plane, or a turn about an axis, through a centre.
struct Motion {
    static constexpr int highestOrder = 24;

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

/// A motion that may be a symmetry, about an axis or across a plane whose normal is known only roughly.
struct Suggestion {
    Motion motion;
    Vec3 axis;
};

/// Finds the motions that take the faces of a part to like faces.
class MotionSearch {
public:
    explicit MotionSearch(const Scene& scene);

    const Vec3& centre() const { return centre_; }

    /// The image of each patch; none unless every patch has one.
    std::vector<int> imagesUnder(Motion motion, const Vec3& axis) const;

    /// The motions that take two rare faces, far from the centre, to their likes; every symmetry is among them. Turns
    /// of high order come first.
    std::vector<Suggestion> suggestions() const;

    /// The axis of a suggestion, as the faces that it keeps or exchanges fix it.
    std::optional<Heading> headingFor(const Suggestion& suggestion) const;

private:
    Vec3 armOf(int patch) const { return scene_.layout->patches[patch].middle - centre_; }
    bool areAlike(int a, int b) const;
    BoxTree::Nearest nearestImage(int patch, Motion motion, const Vec3& axis) const;
    std::vector<int> likesOf(int patch) const;
    std::optional<int> anchor(const std::function<double(const Vec3&)>& leverage) const;
    std::optional<Arrow> arrowAlong(const Vec3& direction) const;
    std::optional<Heading> headingFromPlaces(const Suggestion& suggestion) const;

    const Scene& scene_;
    Vec3 centre_;
    double slack_;  ///< By how much like radii differ, in mm.
    double reach_;  ///< And how far the centroid of a face is from that of its image.
    BoxTree tree_;
};

}  // namespace brepair::regular

#include "core/recognize/strays.h"

#include <algorithm>
#include <queue>

namespace brepair {
namespace {

class Extension {
public:
    Extension(const Survey& survey, const Fineness& fineness, Segmentation& segmentation)
        : survey_(survey), fineness_(fineness), segmentation_(segmentation), slight_(segmentation.slight) {}

    void run() {
        for (int t = 0; t < survey_.mesh.triangleCount(); ++t)
            if (!segmentation_.isFree(t)) offerNeighboursOf(t);
        while (!offers_.empty()) {
            const auto [miss, t, region] = offers_.top();
            offers_.pop();
            if (!segmentation_.isFree(t)) continue;
            segmentation_.regionOf[t] = region;
            taken_.push_back(t);
            offerNeighboursOf(t);
        }
        while (std::erase_if(taken_, [&](int t) { return giveBackIfAdrift(t); }) > 0) {
        }
        for (const int t : taken_) segmentation_.regions[segmentation_.regionOf[t]].triangles.push_back(t);
    }

private:
    void offerNeighboursOf(int triangle) {
        const int r = segmentation_.regionOf[triangle];
        const Region& region = segmentation_.regions[r];
        for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
            const int t = survey_.beyond(h);
            if (t < 0 || !segmentation_.isFree(t) || !(missOf(survey_, region.surface, t) <= segmentation_.tolerance))
                continue;
            const Seat seat = seatOf(survey_, region.surface, t);
            if (!sitsOn(region, t, seat)) continue;
            if (isOnOrStray(r, 3 * t) && isOnOrStray(r, 3 * t + 1) && isOnOrStray(r, 3 * t + 2))
                offers_.emplace(seat.miss + 1e-3 * seat.sag, t, r);
        }
    }

    bool sitsOn(const Region& region, int t, const Seat& seat) const {
        if (region.surface.kind == SurfaceKind::Plane)
            return seat.tilt <= std::min(survey_.wobble(t, seat.miss + region.tolerance), 20 * degree);
        // A sliver along a curved border lies in the plane of that border, however the surface leans.
        const bool sliver = survey_.widths[t] <= 2 * (seat.sag + seat.miss);
        if (sliver && seat.sag <= 2 * fineness_.sag && seat.tilt <= 85 * degree) return true;
        return seat.sag <= 4 * fineness_.sag + seat.miss &&
               seat.tilt <= std::min(50 * degree, 3 * degree + 3 * seat.spread + survey_.wobble(t, seat.miss));
    }

    /// A stray lies on an edge of the design, and so on a crease. Elsewhere a miss is another face leaving this one
    /// slowly; and a vertex that two other surfaces hold exactly is where it was meant to be.
    bool isOnOrStray(int r, int corner) const {
        const Region& region = segmentation_.regions[r];
        const Vec3& point = survey_.start(corner);
        const Foot foot = footOn(region.surface, point);
        if (std::abs(foot.height) <= std::max(region.tolerance, slight_)) return true;
        bool creased = false;
        std::vector<int> holders;
        for (const int h : survey_.fanOf(corner)) {
            creased |= angleBetween(survey_.normals[h / 3], foot.normal) > crease();
            const int other = segmentation_.regionOf[h / 3];
            if (other == r || other == Segmentation::none || std::ranges::count(holders, other) > 0) continue;
            if (distance(segmentation_.regions[other].surface, point) <= segmentation_.noise) holders.push_back(other);
        }
        return (creased && holders.size() < 2) || std::abs(foot.height) <= 4 * slight_;
    }

    /// If free triangles run on smoothly from a stray, it was the beginning of another face after all.
    bool giveBackIfAdrift(int t) {
        const Region& region = segmentation_.regions[segmentation_.regionOf[t]];
        for (int corner = 3 * t; corner < 3 * t + 3; ++corner) {
            const Foot foot = footOn(region.surface, survey_.start(corner));
            if (std::abs(foot.height) <= std::max(region.tolerance, slight_)) continue;
            for (const int h : survey_.fanOf(corner)) {
                if (!segmentation_.isFree(h / 3) || angleBetween(survey_.normals[h / 3], foot.normal) > crease())
                    continue;
                segmentation_.regionOf[t] = Segmentation::none;
                return true;
            }
        }
        return false;
    }

    /// No facet of a smooth face leans further from the normal at its vertex.
    double crease() const { return std::clamp(fineness_.step, 8 * degree, 25 * degree); }

    using Offer = std::tuple<double, int, int>;

    const Survey& survey_;
    const Fineness& fineness_;
    Segmentation& segmentation_;
    double slight_;
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers_;
    std::vector<int> taken_;
};

}  // namespace

void extendOverStrays(const Survey& survey, const Fineness& fineness, Segmentation& segmentation) {
    Extension(survey, fineness, segmentation).run();
    regroup(survey, segmentation);
}

}  // namespace brepair

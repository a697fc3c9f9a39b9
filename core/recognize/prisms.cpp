#include "core/recognize/prisms.h"

#include <algorithm>
#include <map>

#include "core/geometry/linear.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/growth.h"

namespace brepair {
namespace {

/// The smooth border between a region and a neighbour.
struct Ridge {
    double bend = 0;
    std::vector<Vec3> points;
};

using Ridges = std::vector<std::map<int, Ridge>>;

Ridges ridgesOf(const Survey& survey, const Segmentation& segmentation) {
    Ridges ridges(segmentation.regions.size());
    std::map<std::pair<int, int>, double> widest;  // The widest pair of triangles gives the surest angle.
    for (int h = 0; h < int(survey.twins.size()); ++h) {
        if (!survey.isSmooth(h)) continue;
        const int a = segmentation.regionOf[h / 3];
        const int b = segmentation.regionOf[survey.beyond(h)];
        if (a == b) continue;
        Ridge& ridge = ridges[a][b];
        ridge.points.insert(ridge.points.end(), {survey.start(h), survey.end(h)});
        const double width = std::min(survey.widths[h / 3], survey.widths[survey.beyond(h)]);
        if (width <= widest[{a, b}]) continue;
        widest[{a, b}] = width;
        ridge.bend = survey.bends[h];
    }
    return ridges;
}

class Prisms {
public:
    Prisms(const Survey& survey, double tolerance, Segmentation& segmentation)
        : survey_(survey),
          tolerance_(tolerance),
          exact_(3 * segmentation.noise),
          regions_(segmentation.regions),
          regionOf_(segmentation.regionOf),
          ridges_(ridgesOf(survey, segmentation)),
          taken_(regions_.size()) {}

    double roundOff() {
        for (int r = 0; r < int(regions_.size()); ++r) {
            const SurfaceKind kind = regions_[r].surface.kind;
            if (!taken_[r] && (kind == SurfaceKind::Cylinder || kind == SurfaceKind::Cone) &&
                regions_[r].tolerance <= exact_)
                spread(r, regions_[r].surface, spreadOf(survey_, regions_[r].surface, regions_[r].triangles.front()));
        }
        for (int r = 0; r < int(regions_.size()); ++r)
            for (const auto& [next, ridge] : ridges_[r])
                if (const auto surface = isFreeFlat(r) ? surfaceRound(r, ridge.bend) : std::nullopt)
                    spread(r, *surface, ridge.bend);
        return furthest_;
    }

private:
    bool isFreeFlat(int r) const { return !taken_[r] && regions_[r].surface.kind == SurfaceKind::Plane; }
    static bool isStep(double bend, double step) { return step > 0.5 * degree && std::abs(bend - step) < 0.02 * step; }

    /// The surface through the ridges of one angle that lead on from a flat, if there are enough to prove one.
    std::optional<Surface> surfaceRound(int first, double step) const {
        constexpr size_t enoughFlats = 6;
        std::vector<int> flats{first};
        std::vector<Vec3> points;
        for (size_t i = 0; i < flats.size() && flats.size() < enoughFlats; ++i) {
            for (const auto& [next, ridge] : ridges_[flats[i]]) {
                if (!isFreeFlat(next) || !isStep(ridge.bend, step) || std::ranges::count(flats, next) > 0) continue;
                flats.push_back(next);
                points.insert(points.end(), ridge.points.begin(), ridge.points.end());
            }
        }
        if (flats.size() < enoughFlats) return {};
        Vec3 mean;
        for (const int r : flats) mean += regions_[r].surface.axis / double(flats.size());
        Scatter image;
        LeastSquares apex(3);
        for (const int r : flats) {
            const Vec3& n = regions_[r].surface.axis;
            image.add(n - mean);
            apex.add({n.X(), n.Y(), n.Z()}, dot(n, regions_[r].surface.origin - points.front()));
        }
        const Vec3 axis = principalAxesOf(image).directions[0];
        const auto s = apex.solve();
        for (const auto& start :
             {fitCylinderAlong(axis, points),
              fitAbout({points.front() + Vec3(s[0], s[1], s[2]), axis}, SurfaceKind::Cone, points)}) {
            if (!start) continue;
            const Surface surface = refine(facing(survey_, *start, regions_[first].triangles.front()), points);
            if (maxDistance(surface, points) <= exact_ && surface.radius < largestRadius(survey_) &&
                depthOf(first, surface, step))
                return surface;
        }
        return {};
    }

    /// How far a region's vertices lie under the surface, if it is no more than part of one facet of it.
    std::optional<double> depthOf(int r, const Surface& surface, double step) const {
        const double turn = step / std::cos(surface.halfAngle);  // About the axis.
        if (turn > maxSmoothBend) return {};
        double depth = 0;
        for (const Vec3& point : survey_.pointsOf(regions_[r].triangles)) {
            const double under = footOn(surface, point).height * (surface.hollow ? 1 : -1);
            const double sag = profileOf(axisOf(surface), point).radius * (1 - std::cos(turn / 2));
            if (under < -exact_ || under > std::min(1.1 * sag + exact_, tolerance_)) return {};
            depth = std::max(depth, under);
        }
        return depth;
    }

    /// Makes one region of all that lead on from `first` round the surface.
    void spread(int first, const Surface& surface, double step) {
        std::vector<int> members{first};
        taken_[first] = true;
        double depth = depthOf(first, surface, step).value_or(0);
        for (size_t i = 0; i < members.size(); ++i) {
            for (const auto& [next, ridge] : ridges_[members[i]]) {
                const bool sameFacet = ridge.bend < 0.02 * step;
                if (taken_[next] ||
                    !(sameFacet || (isStep(ridge.bend, step) && maxDistance(surface, ridge.points) <= 3 * exact_)))
                    continue;
                const auto under = depthOf(next, surface, step);
                if (!under) continue;
                taken_[next] = true;
                members.push_back(next);
                depth = std::max(depth, *under);
            }
        }
        if (members.size() == 1) return;
        regions_[first].surface = surface;
        regions_[first].cutAsPrism = depth > exact_;
        for (const int r : members)
            for (const int t : regions_[r].triangles) regionOf_[t] = first;
        furthest_ = std::max(furthest_, depth);
    }

    const Survey& survey_;
    double tolerance_;
    double exact_;
    std::vector<Region>& regions_;
    std::vector<int>& regionOf_;
    Ridges ridges_;
    std::vector<bool> taken_;
    double furthest_ = 0;
};

}  // namespace

double roundOffPrisms(const Survey& survey, double tolerance, Segmentation& segmentation) {
    const double furthest = Prisms(survey, tolerance, segmentation).roundOff();
    regroup(survey, segmentation);
    return furthest;
}

}  // namespace brepair

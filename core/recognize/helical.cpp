#include "core/recognize/helical.h"

#include <Geom_BSplineSurface.hxx>
#include <TColgp_Array2OfPnt.hxx>

#include <map>

#include "core/geometry/interpolation.h"
#include "core/geometry/spline_surface.h"
#include "core/geometry/surface_fit.h"
#include "core/geometry/triangle.h"
#include "core/recognize/flat_spline.h"
#include "core/recognize/growth.h"
#include "core/recognize/helical_section.h"

namespace brepair {
namespace {

using Stretch = HelicalSection::Stretch;

/// How near a spline comes to the surface that it stands for, in mm.
constexpr double aim = 1e-4;

struct OnStretch {
    double distance = Box::huge;
    double share = 0;  ///< Of its length.
    Vec3 way;
};

OnStretch nearestOn(const Stretch& stretch, const Vec3& place) {
    OnStretch best;
    double length = 0;
    for (size_t i = 1; i < stretch.points.size(); ++i) {
        const Vec3& from = stretch.points[i - 1];
        const Vec3 foot = nearestOnSegment(place, from, stretch.points[i]);
        if (distance(foot, place) < best.distance)
            best = {distance(foot, place), length + distance(from, foot), stretch.points[i] - from};
        length += distance(from, stretch.points[i]);
    }
    best.share /= length;
    return best;
}

/// Parts a straight flank from the curve that it runs into, at the last row that is on its line.
void splitOffFlank(const Stretch& stretch, double tolerance, std::vector<Stretch>& pieces) {
    constexpr double leastShare = 0.2;  // Of the stretch.
    const std::vector<Vec3>& points = stretch.points;
    double length = 0;
    std::vector<size_t> rows;
    for (size_t i = 0; i < points.size(); ++i) {
        if (i > 0) length += distance(points[i - 1], points[i]);
        if (stretch.rows[i]) rows.push_back(i);
    }
    auto isStraight = [&](size_t last) {
        for (size_t i = 1; i < last; ++i)
            if (distance(points[i], nearestOnSegment(points[i], points[0], points[last])) >
                (stretch.rows[i] ? tolerance / 10 : length / 200))
                return false;
        return true;
    };
    const size_t last = *std::find_if(rows.rbegin(), rows.rend(), isStraight);
    // An even polygon on a curve has no side that is much longer than the rest.
    const bool splits = last + 1 < points.size() && distance(points[0], points[last]) > leastShare * length;
    const auto end = std::ptrdiff_t(splits ? last + 1 : points.size());
    pieces.push_back({{points.begin(), points.begin() + end}, {stretch.rows.begin(), stretch.rows.begin() + end}});
    if (splits)
        pieces.push_back(
            {{points.begin() + end - 1, points.end()}, {stretch.rows.begin() + end - 1, stretch.rows.end()}});
}

std::vector<Stretch> facesAlong(const Stretch& stretch, double tolerance) {
    std::vector<Stretch> pieces;
    splitOffFlank(stretch, tolerance, pieces);
    Stretch rest = std::move(pieces.back());
    pieces.pop_back();
    std::ranges::reverse(rest.points);
    std::reverse(rest.rows.begin(), rest.rows.end());
    splitOffFlank(rest, tolerance, pieces);
    return pieces;
}

class Sweeper {
public:
    Sweeper(const Survey& survey, const Helices& family, double tolerance)
        : survey_(survey),
          screw_(family.screw),
          section_(sectionOf(survey, family, tolerance)),
          tolerance_(tolerance),
          radius_(family.helices.front().radius) {
        for (const Stretch& stretch : section_.stretches) {
            if (screw_.isThreadAt(radius_))
                std::ranges::move(facesAlong(stretch, tolerance), std::back_inserter(pieces_));
            else
                pieces_.push_back(stretch);
        }
    }

    void addTo(HelicalFaces& faces, std::vector<bool>& taken) const {
        std::vector<std::vector<int>> near(pieces_.size());
        for (int t = 0; t < survey_.mesh.triangleCount(); ++t)
            if (const int piece = taken[t] ? -1 : pieceOf(t); piece >= 0) near[piece].push_back(t);
        Marks scratch(taken.size());
        for (size_t p = 0; p < pieces_.size(); ++p) {
            const auto profile = profileThrough(pieces_[p], near[p]);
            if (!profile) continue;
            if (profile->spans() == 1 && std::max(std::abs(profile->at(0.5).X() - profile->at(0).X()),
                                                  std::abs(profile->at(1).X() - profile->at(0).X())) <= tolerance_) {
                faces.cylinders.push_back(
                    {SurfaceKind::Cylinder, screw_.axis.origin, screw_.axis.direction, profile->at(0.5).X()});
                continue;
            }
            std::erase_if(near[p], [&](int t) {
                return std::ranges::any_of(placesOf(t, pieces_[p]), [&](const Vec3& place) {
                    return distance(place, profile->at(profile->parameterOf(
                                               place, nearestOn(pieces_[p], place).share))) > tolerance_;
                });
            });
            for (std::vector<int>& triangles :
                 piecesOf(survey_, near[p], scratch, [&](int h) { return survey_.isSmooth(h); })) {
                const auto surface = sweep(*profile, pieces_[p], triangles);
                if (!surface) continue;
                for (const int t : triangles) taken[t] = true;
                faces.regions.push_back({*surface, std::move(triangles), tolerance_});
            }
        }
    }

private:
    /// By how much the image of a point has to come down to be at a stretch.
    double periodsTo(const Stretch& stretch, const Vec3& place) const {
        return section_.period *
               std::round((place.Y() - (stretch.points.front().Y() + stretch.points.back().Y()) / 2) / section_.period);
    }

    std::array<Vec3, 3> placesOf(int triangle, const Stretch& stretch) const {
        const Screw::Image middle = screw_.imageOf(survey_.mesh.centroid(triangle));
        const Vec3 shift(0, periodsTo(stretch, section_.placeOf(middle)), 0);
        std::array<Vec3, 3> places;
        for (int k = 0; k < 3; ++k)
            places[k] = section_.placeOf(screw_.imageOf(survey_.mesh.corner(triangle, k), middle.angle)) - shift;
        return places;
    }

    /// The piece of the profile that a triangle lies along; -1 for none.
    int pieceOf(int triangle) const {
        constexpr double widestLean = 0.25;
        if (leanOf(survey_, screw_, triangle) > widestLean + survey_.wobble(triangle, tolerance_)) return -1;
        std::pair best(Box::huge, -1);
        for (int p = 0; p < int(pieces_.size()); ++p) {
            const std::array<Vec3, 3> places = placesOf(triangle, pieces_[p]);
            const double reach = 3 * tolerance_ + distance(pieces_[p].points.front(), pieces_[p].points.back()) / 25;
            double sum = 0;
            for (int k = 0; k < 3 && sum < Box::huge; ++k) {
                const double away = nearestOn(pieces_[p], places[k]).distance;
                sum = away > reach ? Box::huge : sum + away;
            }
            if (sum < best.first) best = {sum, p};
        }
        return best.second;
    }

    std::optional<FlatSpline> profileThrough(const Stretch& stretch, const std::vector<int>& triangles) const {
        constexpr size_t mostTriangles = 1500;
        const FlatSpline line = FlatSpline::line(stretch.points.front(), stretch.points.back());
        std::vector<Vec3> places;
        std::vector<double> shares;
        size_t onLine = 0;
        for (size_t i = 0; i < triangles.size(); i += 1 + triangles.size() / mostTriangles) {
            for (const Vec3& place : placesOf(triangles[i], stretch)) {
                places.push_back(place);
                shares.push_back(nearestOn(stretch, place).share);
                onLine += size_t(distance(place, line.at(line.parameterOf(place, 0))) <= tolerance_ / 4);
            }
        }
        if (places.empty()) return {};
        if (10 * onLine < 9 * places.size()) return FlatSpline::through(places, std::move(shares), aim);

        return line;
    }

    /// Its u is the angle at which a line square to the helices passes the height 0, times the length of a radian of
    /// them; so that a face is about a rectangle. Its v runs along the profile.
    std::optional<Surface> sweep(const FlatSpline& profile, const Stretch& stretch,
                                 const std::vector<int>& triangles) const {
        constexpr size_t fewestTriangles = 6;
        constexpr double margin = 0.06;
        if (triangles.size() < fewestTriangles) return {};
        const double speed = std::hypot(radius_, screw_.rise);
        const double skew = screw_.rise / (speed * speed);

        // The angle is followed from one triangle to the next, for as many turns as the face has.
        std::map<int, double> angles{
            {triangles.front(), screw_.imageOf(survey_.mesh.centroid(triangles.front())).angle}};
        const double lift =
            periodsTo(stretch, section_.placeOf(screw_.imageOf(survey_.mesh.centroid(triangles.front()))));
        double first = Box::huge;
        double last = -Box::huge;
        for (const int t : triangles) {
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                const double angle = angles.at(t);
                if (survey_.beyond(h) >= 0 && survey_.isSmooth(h))
                    angles.emplace(survey_.beyond(h),
                                   screw_.imageOf(survey_.mesh.centroid(survey_.beyond(h)), angle).angle);
                const Screw::Image image = screw_.imageOf(survey_.start(h), angle);
                first = std::min(first, image.angle + skew * image.height);
                last = std::max(last, image.angle + skew * image.height);
            }
        }
        const double width = distance(profile.at(0), profile.at(0.5)) + distance(profile.at(0.5), profile.at(1));
        first -= width / speed / 2;
        last += width / speed / 2;

        // A cubic through points of a circle misses it by r·step⁴/384, and by more at its ends.
        const int steps = std::max(4, int(std::ceil((last - first) / std::pow(200 * aim / radius_, 0.25))));
        const int rows = profile.spans() == 1 ? 3 : 2 * profile.spans();
        std::vector<double> us;
        std::vector<double> vs;
        for (int i = 0; i <= steps; ++i) us.push_back(speed * (last - first) * i / steps);
        for (int j = 0; j <= rows; ++j) vs.push_back(width * std::lerp(-margin, 1 + margin, double(j) / rows));
        auto pointAt = [&](double u, double v) {
            const Vec3 place = profile.at(v / width);
            const double height = (place.Y() + lift) / section_.slant;
            return screw_.pointAt({place.X(), first + u / speed - skew * height, height});
        };
        std::vector<gp_XY> landmarks;
        const int across = std::min(rows, 8);
        for (const double u : us)
            for (int j = 0; j <= across; ++j) landmarks.emplace_back(u, width * j / across);
        return facing(
            survey_,
            surfaceOf({interpolated(pointAt, us, vs), {0, vs.front()}, {us.back(), vs.back()}, std::move(landmarks)}),
            largestOf(triangles));
    }

    int largestOf(const std::vector<int>& triangles) const {
        return std::ranges::max(triangles, {}, [&](int t) { return survey_.widths[t]; });
    }

    template <class PointAt>
    static Handle(Geom_BSplineSurface)
        interpolated(const PointAt& pointAt, const std::vector<double>& us, const std::vector<double>& vs) {
        std::vector<Handle(Geom_BSplineCurve)> rails;
        for (const double v : vs) {
            std::vector<Vec3> points;
            points.reserve(us.size());
            for (const double u : us) points.push_back(pointAt(u, v));
            rails.push_back(interpolate(points, us));
        }
        TColgp_Array2OfPnt poles(1, int(us.size()), 1, int(vs.size()));
        Handle(Geom_BSplineCurve) rung;
        for (int i = 1; i <= poles.NbRows(); ++i) {
            std::vector<Vec3> points;
            points.reserve(rails.size());
            for (const auto& rail : rails) points.push_back(rail->Pole(i).XYZ());
            rung = interpolate(points, vs);
            for (int j = 1; j <= poles.NbColumns(); ++j) poles(i, j) = rung->Pole(j);
        }
        return new Geom_BSplineSurface(poles, rails[0]->Knots(), rung->Knots(), rails[0]->Multiplicities(),
                                       rung->Multiplicities(), 3, 3);
    }

    const Survey& survey_;
    Screw screw_;
    HelicalSection section_;
    double tolerance_;
    double radius_;
    std::vector<Stretch> pieces_;
};

/// Where two parts of one cylinder are divided into different chords, a thin flat lies between them.
void addLedges(const Survey& survey, const Surface& cylinder, double tolerance, const Segmentation& segmentation,
               std::vector<int>& triangles) {
    std::vector<bool> taken(survey.areas.size());
    for (const int t : triangles) taken[t] = true;
    for (int r = 0; r < int(segmentation.regions.size()); ++r) {
        const Region& region = segmentation.regions[r];
        auto isBetween = [&](int t) {
            const std::array beyond{survey.beyond(3 * t), survey.beyond(3 * t + 1), survey.beyond(3 * t + 2)};
            return !taken[t] && missOf(survey, cylinder, t) <= tolerance &&
                   survey.widths[t] <= segmentation.deviation && std::ranges::all_of(beyond, [&](int next) {
                       return next >= 0 && (taken[next] || segmentation.regionOf[next] == r);
                   });
        };
        if (std::ranges::all_of(region.triangles, isBetween))
            triangles.insert(triangles.end(), region.triangles.begin(), region.triangles.end());
    }
}

}  // namespace

HelicalFaces findHelicalFaces(const Survey& survey, double tolerance) {
    HelicalFaces faces;
    std::vector<bool> taken(survey.areas.size());
    for (const Helices& family : screwsOf(survey, tolerance)) Sweeper(survey, family, tolerance).addTo(faces, taken);
    return faces;
}

void uniteOn(const Survey& survey, const Surface& cylinder, double tolerance, Segmentation& segmentation) {
    for (const bool hollow : {false, true}) {
        std::vector<int> triangles;
        for (const Region& region : segmentation.regions) {
            auto isAlong = [&](int t) {
                const double agreement = dot(survey.normals[t], footOn(cylinder, survey.mesh.centroid(t)).normal);
                return missOf(survey, cylinder, t) <= tolerance &&
                       (hollow ? -agreement : agreement) > std::cos(maxSmoothBend / 2);
            };
            if (region.surface.kind != SurfaceKind::Plane && std::ranges::all_of(region.triangles, isAlong))
                triangles.insert(triangles.end(), region.triangles.begin(), region.triangles.end());
        }
        if (triangles.empty()) continue;
        addLedges(survey, cylinder, tolerance, segmentation, triangles);
        Surface surface = cylinder;
        surface.hollow = hollow;
        const std::vector<Vec3> points = survey.pointsOf(triangles);
        surface = refineRobustly(surface, points, segmentation.noise);
        segmentation.add({surface, std::move(triangles), std::max(segmentation.noise, maxDistance(surface, points))});
        regroup(survey, segmentation);
    }
}

}  // namespace brepair

#include "core/recognize/swept.h"

#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>

#include <algorithm>
#include <map>

#include "core/geometry/interpolation.h"
#include "core/geometry/linear.h"
#include "core/geometry/spline_surface.h"
#include "core/recognize/flatten.h"

namespace brepair {
namespace {

/// The motion that sweeps a profile: along a direction, or about an axis.
struct Motion {
    Axis axis;
    bool turns = false;
    Vec3 start;  ///< Where it turns, the direction from the axis in which the profile lies.

    /// How far a point has been swept: a length, or an angle from 0 to 2 pi.
    double amountOf(const Vec3& point) const {
        const Vec3 offset = point - axis.origin;
        if (!turns) return dot(offset, axis.direction);
        return pi + std::atan2(-dot(offset, cross(axis.direction, start)), -dot(offset, start));
    }

    /// Where on the profile it came from.
    Vec3 sourceOf(const Vec3& point) const {
        const auto [radius, height] = profileOf(axis, point);
        return turns ? axis.origin + start * radius + axis.direction * height : point - axis.direction * height;
    }

    Vec3 velocityAt(const Vec3& point) const {
        return turns ? unit(cross(axis.direction, point - axis.origin)) : axis.direction;
    }
};

/// The vertices' sources in order along the profile; empty if the profile closes.
std::vector<Vec3> profileThrough(const Survey& survey, std::span<const int> triangles, const Motion& motion) {
    const std::vector<int> vertices = survey.verticesOf(triangles);
    std::vector<double> lengths(vertices.size(), NAN);
    lengths[indexIn(vertices, survey.mesh.from(3 * triangles.front()))] = 0;
    double mismatch = 0;
    for (const int t : triangles) {  // Each touches an earlier one.
        const Vec3 ahead = cross(motion.velocityAt(survey.mesh.centroid(t)), survey.normals[t]);
        for (int k = 0; k < 5; ++k) {
            const int h = 3 * t + k % 3;
            const double from = lengths[indexIn(vertices, survey.mesh.from(h))];
            double& to = lengths[indexIn(vertices, survey.mesh.to(h))];
            if (std::isnan(from)) continue;
            const double step = distance(motion.sourceOf(survey.start(h)), motion.sourceOf(survey.end(h)));
            const double reached = from + std::copysign(step, dot(survey.end(h) - survey.start(h), ahead));
            if (std::isnan(to)) to = reached;
            mismatch = std::max(mismatch, std::abs(to - reached));
        }
    }
    std::multimap<double, Vec3> ordered;
    for (size_t i = 0; i < vertices.size(); ++i)
        ordered.emplace(lengths[i], motion.sourceOf(survey.mesh.points[vertices[i]]));
    if (mismatch > 0.1 * (ordered.rbegin()->first - ordered.begin()->first)) return {};
    std::vector<Vec3> profile;
    profile.reserve(ordered.size());
    for (const auto& [length, point] : ordered) profile.push_back(point);
    return profile;
}

/// Both ends, and between them points no closer than `spacing`, nor much closer than their neighbours are: noise would
/// set the tangent.
std::vector<Vec3> thinned(const std::vector<Vec3>& points, double spacing) {
    std::vector<Vec3> kept{points.front()};
    for (const Vec3& point : points)
        if (distance(kept.back(), point) > spacing && distance(point, points.back()) > spacing) kept.push_back(point);
    kept.push_back(points.back());
    for (size_t i = 1; i + 2 < kept.size();) {
        const double beside = std::min(distance(kept[i - 1], kept[i]), distance(kept[i + 1], kept[i + 2]));
        if (distance(kept[i], kept[i + 1]) < 0.1 * beside)
            kept.erase(kept.begin() + std::ptrdiff_t(i));
        else
            ++i;
    }
    return kept;
}

/// The spline through the profile, carried on a little beyond both ends for edges that lie just outside.
Handle(Geom_BSplineCurve)
    curveThrough(std::vector<Vec3> points, std::vector<double>& parameters, const Motion& motion) {
    parameters = {0};
    for (size_t i = 1; i < points.size(); ++i)
        parameters.push_back(parameters.back() + distance(points[i - 1], points[i]));
    const Handle(Geom_BSplineCurve) inner = interpolate(points, parameters);
    std::vector<double> extended = parameters;
    const size_t last = points.size() - 1;
    const double after = parameters[last] + 0.3 * (parameters[last] - parameters[last - 1]);
    const double before = -0.3 * parameters[1];
    auto staysOffAxis = [&](double t) {
        return !motion.turns || dot(inner->Value(t).XYZ() - motion.axis.origin, motion.start) > 0;
    };
    if (!staysOffAxis(before) || !staysOffAxis(after)) return {};
    points.push_back(inner->Value(after).XYZ());
    extended.push_back(after);
    points.insert(points.begin(), inner->Value(before).XYZ());
    extended.insert(extended.begin(), before);
    return interpolate(points, extended);
}

std::optional<Region> sweepProfile(const Survey& survey, std::vector<int> triangles, const std::vector<Vec3>& profile,
                                   const Motion& motion, const SplineLimits& limits) {
    // A profile can be drawn through any points; only spare ones show that the face is swept.
    const std::vector<Vec3> points = survey.pointsOf(triangles);
    if (profile.size() < 3 || 5 * profile.size() > 3 * points.size()) return {};
    std::vector<double> parameters;
    const auto curve = curveThrough(profile, parameters, motion);
    if (curve.IsNull()) return {};
    const auto [lowest, highest] = std::ranges::minmax(points, {}, [&](const Vec3& p) { return motion.amountOf(p); });
    const double margin = 0.1 * (motion.amountOf(highest) - motion.amountOf(lowest));
    const double first = motion.amountOf(lowest) - margin;
    const double last = motion.amountOf(highest) + margin;
    if (motion.turns && (first <= 0 || last >= 2 * pi)) return {};

    auto uv = [&](double along, double amount) { return motion.turns ? gp_XY(amount, along) : gp_XY(along, amount); };
    constexpr int rows = 12;
    std::vector<gp_XY> landmarks;
    for (const double along : parameters)
        for (int row = 0; row <= (motion.turns ? rows : 0); ++row)
            landmarks.push_back(uv(along, std::lerp(first, last, double(row) / rows)));
    const gp_Ax1 axis(motion.axis.origin, motion.axis.direction);
    const Handle(Geom_Surface) geometry =
        motion.turns ? Handle(Geom_Surface)(new Geom_SurfaceOfRevolution(curve, axis))
                     : Handle(Geom_Surface)(new Geom_SurfaceOfLinearExtrusion(curve, axis.Direction()));
    const Surface surface = facing(
        survey, surfaceOf({geometry, uv(curve->FirstParameter(), first), uv(curve->LastParameter(), last), landmarks}),
        triangles.front());
    if (!std::ranges::all_of(points, [&](const Vec3& p) { return distance(surface, p) <= limits.aim; }) ||
        !followsTriangles(survey, surface, triangles, limits))
        return {};
    return Region{surface, std::move(triangles), limits.aim};
}

/// With as few points in the profile as will do.
std::optional<Region> sweep(const Survey& survey, const std::vector<int>& triangles, const Motion& motion,
                            const SplineLimits& limits, double noise) {
    const std::vector<Vec3> sources = profileThrough(survey, triangles, motion);
    Box box;
    for (const Vec3& source : sources) box.add(source);
    for (double parts = 16; !sources.empty() && parts < 2000; parts *= 3)
        if (auto region = sweepProfile(survey, triangles,
                                       thinned(sources, std::max(box.diagonal() / parts, 100 * noise)), motion, limits))
            return region;
    return {};
}

/// The mean angle, in radians, by which the facets lean along a motion. Those of a swept surface lean only as far as
/// they are askew to it.
double leanAlong(const Survey& survey, std::span<const int> triangles, const Motion& motion) {
    double lean = 0;
    double area = 0;
    for (const int t : triangles) {
        lean += survey.areas[t] * std::abs(dot(survey.normals[t], motion.velocityAt(survey.mesh.centroid(t))));
        area += survey.areas[t];
    }
    return lean / area;
}

/// The longest edge that runs nearly along `direction` and has another face beside it is a ruling, and exact.
Vec3 sharpened(const Survey& survey, std::vector<int> triangles, const Vec3& direction) {
    std::ranges::sort(triangles);
    Vec3 best = direction * 1e-30;
    for (const int t : triangles) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            const Vec3 edge = survey.end(h) - survey.start(h);
            if (norm(edge) > norm(best) && norm(cross(unit(edge), direction)) < 5e-3 &&
                !std::ranges::binary_search(triangles, survey.beyond(h)))
                best = edge;
        }
    }
    return unit(best);
}

/// The zone whole, or else in the two halves on either side of a plane through `axis`.
std::vector<Region> sweepAll(const Survey& survey, std::span<const int> triangles, const Axis& axis, bool turns,
                             const SplineLimits& limits, double noise) {
    Marks scratch(survey.areas.size());
    const Vec3 side = perpendicular(axis.direction);
    constexpr size_t fewestToHalve = 24;
    for (const bool halved : {false, true}) {
        if (halved && triangles.size() < fewestToHalve) break;
        std::array<std::vector<int>, 2> halves;
        for (const int t : triangles) {
            // By the corner nearest one end of the sweep, so that the two triangles of a facet stay together.
            const double offset = std::max({dot(survey.mesh.corner(t, 0), side), dot(survey.mesh.corner(t, 1), side),
                                            dot(survey.mesh.corner(t, 2), side)});
            halves[halved && offset > dot(axis.origin, side) ? 1 : 0].push_back(t);
        }
        std::vector<Region> regions;
        size_t covered = 0;
        for (const std::vector<int>& half : halves) {
            for (const std::vector<int>& piece : piecesOf(survey, half, scratch)) {
                Vec3 middle;
                for (const int t : piece)
                    middle += unit(across(survey.mesh.centroid(t) - axis.origin, axis.direction)) * survey.areas[t];
                const Motion motion{axis, turns, norm(middle) > 0 ? unit(middle).Reversed() : side};
                if (auto region = sweep(survey, piece, motion, limits, noise)) {
                    covered += region->triangles.size();
                    regions.push_back(std::move(*region));
                }
            }
        }
        if (covered == triangles.size() && regions.size() <= 2) return regions;
    }
    return {};
}

}  // namespace

std::vector<Region> fitSwept(const Survey& survey, const Zone& zone, const SplineLimits& limits, double noise) {
    Scatter image;
    Vec3 centre;
    double area = 0;
    for (const int t : zone.triangles) {
        image.add(survey.normals[t], survey.areas[t]);
        centre += survey.mesh.centroid(t) * survey.areas[t];
        area += survey.areas[t];
    }
    constexpr double askew = 3 * degree;
    const Vec3 direction = principalAxesOf(image).directions[0];
    std::vector<Motion> motions{{{centre / area, sharpened(survey, zone.triangles, direction)}},
                                {{centre / area, direction}}};
    constexpr size_t fewestRevolved = 40;  // A smaller scrap follows almost any axis.
    for (const Axis& axis : zone.axes)
        if (zone.triangles.size() >= fewestRevolved) motions.push_back({axis, true});
    for (const Motion& motion : motions) {
        if (leanAlong(survey, zone.triangles, motion) > askew) continue;
        std::vector<Region> regions = sweepAll(survey, zone.triangles, motion.axis, motion.turns, limits, noise);
        if (!regions.empty()) return regions;
    }
    return {};
}

}  // namespace brepair

#include "core/recognize/seeds.h"

#include <Eigen/Core>
#include <Eigen/LU>

#include <algorithm>
#include <queue>

#include "core/geometry/linear.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/curvature.h"
#include "core/recognize/growth.h"

namespace brepair {
namespace {

Vec3 meanNormal(const Survey& survey, const PointArea& area) {
    Vec3 sum;
    for (const int t : area.triangles) sum += survey.normals[t] * survey.areas[t];
    return unit(sum);
}

/// The axes of circles through three vertices in a row: rims and parallels give the true axis exactly.
void proposeFromArcs(const Survey& survey, const PointArea& area, std::vector<Axis>& axes) {
    constexpr size_t mostTriangles = 24;
    std::vector<std::pair<int, int>> edges;
    for (const int t : std::span(area.triangles).first(std::min(mostTriangles, area.triangles.size()))) {
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            edges.emplace_back(survey.mesh.from(h), survey.mesh.to(h));
            edges.emplace_back(survey.mesh.to(h), survey.mesh.from(h));
        }
    }
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    for (size_t i = 0; i < edges.size(); ++i) {
        const Vec3& middle = survey.mesh.points[edges[i].first];
        const Vec3& a = survey.mesh.points[edges[i].second];
        for (size_t j = i + 1; j < edges.size() && edges[j].first == edges[i].first; ++j) {
            const Vec3& b = survey.mesh.points[edges[j].second];
            if (dot(unit(middle - a), unit(b - middle)) < std::cos(maxSmoothBend)) continue;
            if (const auto axis = axisThrough(a, middle, b)) axes.push_back(*axis);
        }
    }
}

/// On a surface of revolution the axis passes through one centre of curvature, in the plane of the normal and the other
/// principal direction. Its slope in that plane is unknown, so a fan of slopes is proposed.
void proposeFromCurvature(const Curvature& curvature, SurfaceKind kind, std::vector<Axis>& axes) {
    constexpr int slopes = 10;
    for (int around = kind == SurfaceKind::Cone ? 1 : 0; around < 2; ++around) {
        if (curvature.values[around] == 0) continue;
        const Vec3 centre = curvature.point - curvature.normal / curvature.values[around];
        for (int i = 0; i < slopes; ++i) {
            const double slope = pi * (i + 0.25) / slopes;
            axes.push_back(
                {centre, curvature.directions[1 - around] * std::cos(slope) + curvature.normal * std::sin(slope)});
        }
    }
}

/// The normals of a cone lie on a circle of the Gaussian sphere, and its facets' planes meet in the apex.
Axis proposeFromFacets(const Survey& survey, const PointArea& area) {
    const Vec3 base = area.points.front();
    Vec3 mean;
    for (const int t : area.triangles) mean += survey.normals[t] / double(area.triangles.size());
    Scatter image;
    LeastSquares apex(3);
    for (const int t : area.triangles) {
        const Vec3& n = survey.normals[t];
        image.add(n - mean);
        apex.add({n.X(), n.Y(), n.Z()}, dot(n, survey.mesh.corner(t, 0) - base));
    }
    const auto s = apex.solve();
    return {base + Vec3(s[0], s[1], s[2]), principalAxesOf(image).directions[0]};
}

/// The normals of a surface of revolution all meet its axis (Pottmann and Randrup 1998).
Axis proposeFromNormals(const Survey& survey, const PointArea& area) {
    const Vec3 centre = centroidOf(area.points);
    Eigen::Matrix<double, 6, 6> sums = Eigen::Matrix<double, 6, 6>::Zero();
    for (const int t : area.triangles) {
        const Vec3& n = survey.normals[t];
        const Vec3 moment = cross(survey.mesh.centroid(t) - centre, n);
        const Eigen::Vector<double, 6> line{moment.X(), moment.Y(), moment.Z(), n.X(), n.Y(), n.Z()};
        sums += line * line.transpose() * survey.areas[t];
    }
    // For a given direction, the axis's own moment is linear in it.
    const Eigen::Matrix3d normals =
        sums.bottomRightCorner<3, 3>() + Eigen::Matrix3d::Identity() * (1e-9 * sums.bottomRightCorner<3, 3>().trace());
    const Eigen::Matrix3d momentOf = -normals.inverse() * sums.bottomLeftCorner<3, 3>();
    Scatter rest;
    Eigen::Map<Eigen::Matrix3d>(rest.sums.data()) = sums.topLeftCorner<3, 3>() + sums.topRightCorner<3, 3>() * momentOf;
    const Vec3 direction = principalAxesOf(rest).directions[0];
    const Eigen::Vector3d moment = momentOf * Eigen::Vector3d(direction.X(), direction.Y(), direction.Z());
    return {centre + cross(direction, Vec3(moment[0], moment[1], moment[2])), direction};
}

std::vector<std::optional<Surface>> cylinderStarts(const Survey& survey, const PointArea& area) {
    Scatter image;
    int longest = 3 * area.triangles.front();
    for (const int t : area.triangles) {
        image.add(survey.normals[t], survey.areas[t]);
        for (int h = 3 * t; h < 3 * t + 3; ++h)
            if (survey.isSmooth(h) &&
                survey.bends[h] * survey.length(h) > survey.bends[longest] * survey.length(longest))
                longest = h;
    }
    std::vector starts{fitCylinderAlong(principalAxesOf(image).directions[0], area.points),
                       fitCylinderAlong(unit(survey.end(longest) - survey.start(longest)), area.points)};
    if (const auto curvature = curvatureOf(area.points, meanNormal(survey, area)))
        starts.push_back(fitCylinderAlong(curvature->directions[0], area.points));
    return starts;
}

}  // namespace

std::vector<std::optional<Surface>> startsFor(const Survey& survey, const PointArea& area, SurfaceKind kind,
                                              bool exact) {
    if (kind == SurfaceKind::Sphere) return {fitSphere(area.points)};
    if (kind == SurfaceKind::Cylinder) return cylinderStarts(survey, area);
    std::vector<Axis> axes;
    if (exact)
        proposeFromArcs(survey, area, axes);
    else
        axes.push_back(proposeFromNormals(survey, area));
    if (kind == SurfaceKind::Cone) axes.push_back(proposeFromFacets(survey, area));
    if (const auto curvature = curvatureOf(area.points, meanNormal(survey, area)))
        proposeFromCurvature(*curvature, kind, axes);
    std::vector<std::optional<Surface>> starts;
    starts.reserve(axes.size());
    for (const Axis& axis : axes) starts.push_back(fitAbout(axis, kind, area.points));
    return starts;
}

bool followsFacets(const Survey& survey, const PointArea& area, const Surface& surface, double tolerance) {
    return std::ranges::all_of(area.triangles, [&](int t) {
        return tiltOf(survey, surface, t) <= maxSmoothBend + survey.wobble(t, tolerance);
    });
}

AreaGatherer::AreaGatherer(const Survey& survey)
    : survey_(survey), triangles_(survey.areas.size()), vertices_(survey.mesh.points.size()) {}

PointArea AreaGatherer::gather(int seed, AreaShape shape, size_t points, double tolerance,
                               const std::function<bool(int)>& usable) {
    constexpr double clearRise = 3;  // In tolerances.
    constexpr size_t mostPoints = 400;
    triangles_.clear();
    vertices_.clear();
    PointArea area;
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    queue.emplace(0, seed);
    while (!queue.empty()) {
        const auto [cost, t] = queue.top();
        queue.pop();
        if (!triangles_.add(t)) continue;
        area.triangles.push_back(t);
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            if (vertices_.add(survey_.mesh.from(h))) area.points.push_back(survey_.start(h));
            const int next = survey_.beyond(h);
            if (!survey_.isSmooth(h) || triangles_.has(next) || !usable(next)) continue;
            // A jump in size suggests another face.
            const double jump = std::abs(std::log((survey_.areas[next] + 1e-30) / (survey_.areas[t] + 1e-30)));
            const double step = shape == AreaShape::Strip ? std::pow(survey_.length(h), -3) : 1;
            queue.emplace(cost + step * (1 + jump), next);
        }
        if (area.points.size() < points) continue;
        if (tolerance < 0 || points >= mostPoints ||
            maxDistance(fitPlane(area.points, {}), area.points) > clearRise * tolerance)
            break;
        points += 1 + points / 4;
    }
    return area;
}

std::optional<Surface> fitSeed(const Survey& survey, const PointArea& area, SurfaceKind kind, double tolerance) {
    constexpr int refined = 2;
    std::vector<std::pair<double, Surface>> ranked;
    for (const auto& start : startsFor(survey, area, kind, true)) {
        const double error = start ? rmsDistance(*start, area.points) : NAN;
        if (start && std::isfinite(error)) ranked.emplace_back(error, *start);
    }
    std::ranges::stable_sort(ranked, {}, &std::pair<double, Surface>::first);
    std::optional<Surface> best;
    double least = Box::huge;
    int tried = 0;
    for (const auto& [startError, start] : ranked) {
        const Surface sided = facing(survey, start, area.triangles.front());
        if (!followsFacets(survey, area, sided, tolerance)) continue;
        const Surface surface = refine(sided, area.points);
        const double error = rmsDistance(surface, area.points);
        if (error < least) {
            best = surface;
            least = error;
        }
        if (++tried == refined || least < tolerance / 2) break;
    }
    return best;
}

std::optional<Surface> fitWideSeed(const Survey& survey, const PointArea& area, double tolerance) {
    constexpr size_t samples = 32;
    constexpr double clearRise = 20;  // In tolerances.
    if (maxDistance(fitPlane(area.points, {}), area.points) <= clearRise * tolerance) return {};
    PointArea sample;
    for (size_t i = 0; i < samples; ++i) {
        sample.points.push_back(area.points[i * area.points.size() / samples]);
        sample.triangles.push_back(area.triangles[i * area.triangles.size() / samples]);
    }
    using enum SurfaceKind;
    for (const SurfaceKind kind : {Cylinder, Sphere, Cone, Torus}) {
        const auto start = fitSeed(survey, sample, kind, tolerance);
        if (!start || !(maxDistance(*start, sample.points) <= tolerance)) continue;
        const Surface surface = refine(*start, area.points);
        if (maxDistance(surface, area.points) <= tolerance) return surface;
    }
    return {};
}

}  // namespace brepair

#include "core/recognize/turned.h"

#include "core/geometry/linear.h"
#include "core/geometry/quantile.h"
#include "core/geometry/surface_fit.h"
#include "core/geometry/triangle.h"

namespace brepair {
namespace {

/// On a turned surface no normal leans along the way that it turns (Pottmann and Randrup 1998).
/// \returns the usual lean, in radians.
double refineAxis(const Survey& survey, Axis& axis) {
    constexpr int rounds = 25;
    constexpr int mostTriangles = 20'000;
    const int count = survey.mesh.triangleCount();
    double usual = 1;
    for (int round = 0; round < rounds; ++round) {
        const Vec3 u = perpendicular(axis.direction);
        const Vec3 v = cross(axis.direction, u);
        LeastSquares system(4);
        std::vector<double> leans;
        for (int t = 0; t < count; t += 1 + count / mostTriangles) {
            const Vec3& normal = survey.normals[t];
            const Vec3 arm = survey.mesh.centroid(t) - axis.origin;
            const Vec3 moment = cross(arm, normal);
            const Vec3 sideways = cross(normal, axis.direction);
            const double miss = dot(moment, axis.direction);
            const double lean =
                leans.emplace_back(std::abs(miss) / (norm(across(arm, axis.direction)) + survey.precision));
            system.add({dot(moment, u), dot(moment, v), -dot(sideways, u), -dot(sideways, v)}, -miss,
                       1 / (1 + std::pow(lean / (2 * usual), 2)));
        }
        usual = std::max(quantile(std::move(leans), 0.5), 1e-6);
        const LeastSquares::Row step = system.solve(1e-9);
        axis = {axis.origin + u * step[2] + v * step[3], unit(axis.direction + u * step[0] + v * step[1])};
    }
    return usual;
}

std::optional<Axis> axisOfTurning(const Survey& survey) {
    constexpr double widestLean = 5 * degree;
    const Vec3 middle = centroidOf(survey.mesh.points);
    Scatter scatter;
    for (const Vec3& point : survey.mesh.points) scatter.add(point - middle);
    std::optional<Axis> best;
    double least = widestLean;
    for (const Vec3& direction : principalAxesOf(scatter).directions) {
        Axis axis{middle, direction};
        const double lean = refineAxis(survey, axis);
        if (!(lean < least)) continue;
        least = lean;
        best = axis;
    }
    return best;
}

/// The closed line in which the plane through the axis and a point cuts the surface there, in that plane.
std::vector<Vec3> sectionThrough(const HalfEdgeMesh& survey, const Axis& axis, const Vec3& point) {
    const Vec3 outward = unit(across(point - axis.origin, axis.direction));
    const Vec3 normal = cross(axis.direction, outward);
    auto heightOf = [&](const Vec3& some) { return dot(some - axis.origin, normal); };
    auto rises = [&](int h) { return heightOf(survey.start(h)) < 0 && heightOf(survey.end(h)) >= 0; };
    auto crossingOf = [&](int h) {
        const double share = heightOf(survey.start(h)) / (heightOf(survey.start(h)) - heightOf(survey.end(h)));
        return survey.start(h) + (survey.end(h) - survey.start(h)) * share;
    };
    std::pair nearest(Box::huge, -1);
    for (int h = 0; h < survey.halfEdgeCount(); ++h)
        if (rises(h)) nearest = std::min(nearest, std::pair(distance(crossingOf(h), point), h));
    std::vector<Vec3> section;
    for (int h = nearest.second; h >= 0 && survey.twins[h] >= 0;) {
        const Vec3 offset = crossingOf(h) - axis.origin;
        // Where the part is solid, its profile runs along the axis.
        section.emplace_back(std::max(0.0, dot(offset, outward)), dot(offset, axis.direction), 0);
        const int next = nextHalfEdge(survey.twins[h]);
        h = rises(next) ? next : nextHalfEdge(next);
        if (h == nearest.second) return section;
    }
    return {};
}

std::vector<Vec3> evenlySpaced(std::vector<Vec3> loop, double spacing) {
    for (size_t i = 0; i < loop.size() && loop.size() > 3;) {
        const size_t count = loop.size();
        const bool amidAxis =
            loop[(i + count - 1) % count].X() == 0 && loop[i].X() == 0 && loop[(i + 1) % count].X() == 0;
        if (amidAxis)
            loop.erase(loop.begin() + std::ptrdiff_t(i));
        else
            ++i;
    }
    std::vector<Vec3> course;
    double ahead = 0;
    for (size_t i = 0; i < loop.size(); ++i) {
        const Vec3 step = loop[(i + 1) % loop.size()] - loop[i];
        while (ahead < norm(step)) {
            course.push_back(loop[i] + unit(step) * ahead);
            ahead += spacing;
        }
        ahead -= norm(step);
    }
    return course;
}

}  // namespace

std::optional<TurnedShape> turnedShapeOf(const Survey& survey, const ErrorModel& errors, const Vec3& point) {
    constexpr size_t fewestPoints = 12;
    constexpr double roundedRadii = 5;    // A blur makes a sharp edge look like a fillet of this many times itself.
    constexpr double finestShare = 2e-3;  // Of the part's size.
    const auto axis = axisOfTurning(survey);
    if (!axis) return {};
    const double tolerance = std::max(errors.noise / 2, errors.blur / 3);
    HalfEdgeMesh unblurred{survey.mesh, survey.twins};
    unblurred.mesh.points = errors.points;
    const std::vector<Vec3> course = evenlySpaced(sectionThrough(unblurred, *axis, point), finestShare * survey.size);
    if (course.size() < fewestPoints) return {};
    std::vector<Vec3> cloud;
    cloud.reserve(survey.mesh.points.size());
    for (const Vec3& vertex : errors.points) {
        const auto [radius, height] = profileOf(*axis, vertex);
        cloud.emplace_back(radius, height, 0);
    }
    TurnedShape shape{*axis, fitOutline(course, cloud, tolerance, roundedRadii * errors.blur)};
    for (Corner& corner : shape.profile)
        if (corner.point.X() < 2 * tolerance) corner = {{0, corner.point.Y(), 0}};
    return shape;
}

}  // namespace brepair

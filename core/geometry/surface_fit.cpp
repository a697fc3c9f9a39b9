#include "core/geometry/surface_fit.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/geometry/footing.h"
#include "core/geometry/linear.h"

namespace brepair {
namespace {

struct Circle {
    double x, y, radius;
};

/// Fits x² + y² = 2ax + 2by + c to `place(point)`, taken from the first point so that the sums keep their digits.
template <class Place>
std::optional<Circle> fitCircle(Points points, const Place& place) {
    const auto [x0, y0] = place(points.front());
    LeastSquares system(3);
    for (const Vec3& point : points) {
        const auto [px, py] = place(point);
        const double x = px - x0;
        const double y = py - y0;
        system.add({2 * x, 2 * y, 1}, x * x + y * y);
    }
    const auto s = system.solve();
    const double squared = s[2] + s[0] * s[0] + s[1] * s[1];
    if (!(squared > 0)) return {};
    return Circle{x0 + s[0], y0 + s[1], std::sqrt(squared)};
}

Surface fitStraightProfile(const Axis& axis, SurfaceKind kind, Points points) {
    const auto count = double(points.size());
    ProfilePoint mean;
    for (const Vec3& point : points) {
        const auto [radius, height] = profileOf(axis, point);
        mean = {mean.radius + radius / count, mean.height + height / count};
    }
    Surface surface{kind, axis.origin + axis.direction * mean.height, axis.direction, mean.radius};
    if (kind == SurfaceKind::Cylinder) return surface;
    double mixed = 0;
    double difference = 0;
    for (const Vec3& point : points) {
        const auto [radius, height] = profileOf(axis, point);
        const double r = radius - mean.radius;
        const double z = height - mean.height;
        mixed += 2 * r * z;
        difference += z * z - r * r;
    }
    surface.halfAngle = std::atan2(mixed, difference) / 2;
    return surface;
}

/// The unknowns of a step are shifts across the axis, the radius, then as far as the kind has them: tilts, and a cone's
/// angle or a torus's shift along the axis and major radius. A sphere has three shifts and its radius.
struct Linearised {
    Vec3 x, y;
    LeastSquares system;
};

Linearised linearise(const Surface& surface, Points points, std::span<const double> weights) {
    const Vec3 x = perpendicular(surface.axis);
    const Vec3 y = cross(surface.axis, x);
    LeastSquares system(freedomsOf(surface.kind));
    const double c = std::cos(surface.halfAngle);
    const double s = std::sin(surface.halfAngle);
    const Footing footing(surface);
    for (size_t i = 0; i < points.size(); ++i) {
        const auto [height, n] = footing.at(points[i]);
        const Vec3 offset = points[i] - surface.origin;
        const Vec3 moment = cross(offset, n);
        LeastSquares::Row row{dot(n, x), dot(n, y), c, dot(moment, x), dot(moment, y), dot(n, surface.axis)};
        if (surface.kind == SurfaceKind::Sphere) row[3] = row[5];
        if (surface.kind == SurfaceKind::Torus) row[6] = dot(n, unit(across(offset, surface.axis)));
        if (surface.kind == SurfaceKind::Cone) {
            const auto [rho, z] = profileOf(axisOf(surface), points[i]);
            row[5] = (rho - surface.radius) * s + z * c;
        }
        system.add(row, height, weights.empty() ? 1 : weights[i]);
    }
    return {x, y, system};
}

Surface stepped(Surface surface, const Linearised& at, double damping) {
    const auto step = at.system.solve(damping);
    surface.origin += at.x * step[0] + at.y * step[1];
    surface.radius += step[2];
    if (surface.kind == SurfaceKind::Sphere) {
        surface.origin += surface.axis * step[3];
        return surface;
    }
    if (surface.kind == SurfaceKind::Cone) surface.halfAngle += step[5];
    if (surface.kind == SurfaceKind::Torus) {
        surface.origin += surface.axis * step[5];
        surface.majorRadius += step[6];
    }
    surface.axis = unit(surface.axis + cross(at.x * step[3] + at.y * step[4], surface.axis));
    return surface;
}

double squaredError(const Surface& surface, Points points, std::span<const double> weights) {
    double sum = 0;
    const Footing footing(surface);
    for (size_t i = 0; i < points.size(); ++i) {
        const double height = footing.at(points[i]).height;
        sum += height * height * (weights.empty() ? 1 : weights[i]);
    }
    return sum;
}

Surface fitWeightedPlane(Points points, std::span<const double> weights, const Vec3& outward) {
    auto weight = [&](size_t i) { return weights.empty() ? 1 : weights[i]; };
    Vec3 sum;
    double total = 0;
    for (size_t i = 0; i < points.size(); ++i) {
        sum += (points[i] - points.front()) * weight(i);
        total += weight(i);
    }
    const Vec3 centre = points.front() + sum / total;
    Scatter scatter;
    for (size_t i = 0; i < points.size(); ++i) scatter.add(points[i] - centre, weight(i));
    const Vec3 normal = principalAxesOf(scatter).directions[0];
    return {SurfaceKind::Plane, centre, dot(normal, outward) < 0 ? normal.Reversed() : normal};
}

}  // namespace

Vec3 centroidOf(Points points) {
    Vec3 sum;
    for (const Vec3& point : points) sum += point;
    return sum / double(points.size());
}

Surface fitPlane(Points points, const Vec3& outward) { return fitWeightedPlane(points, {}, outward); }

std::optional<Surface> fitSphere(Points points) {
    const Vec3 centre = centroidOf(points);
    LeastSquares system(4);
    for (const Vec3& point : points) {
        const Vec3 p = point - centre;
        system.add({2 * p.X(), 2 * p.Y(), 2 * p.Z(), 1}, dot(p, p));
    }
    const auto s = system.solve();
    const Vec3 shift(s[0], s[1], s[2]);
    const double squared = s[3] + dot(shift, shift);
    if (!(squared > 0)) return {};
    return Surface{SurfaceKind::Sphere, centre + shift, {0, 0, 1}, std::sqrt(squared)};
}

std::optional<Surface> fitCylinderAlong(const Vec3& direction, Points points) {
    const Vec3 centre = centroidOf(points);
    const Vec3 x = perpendicular(direction);
    const Vec3 y = cross(direction, x);
    const auto circle =
        fitCircle(points, [&](const Vec3& p) { return std::pair(dot(p - centre, x), dot(p - centre, y)); });
    if (!circle) return {};
    return Surface{SurfaceKind::Cylinder, centre + x * circle->x + y * circle->y, direction, circle->radius};
}

std::optional<Surface> fitAbout(const Axis& axis, SurfaceKind kind, Points points) {
    if (kind == SurfaceKind::Cylinder || kind == SurfaceKind::Cone) return fitStraightProfile(axis, kind, points);
    if (kind == SurfaceKind::Torus) {
        const auto circle = fitCircle(points, [&](const Vec3& p) { return profileOf(axis, p); });
        if (!circle) return {};
        return Surface{kind, axis.origin + axis.direction * circle->y, axis.direction, circle->radius, circle->x};
    }
    const Vec3 base = axis.origin + axis.direction * profileOf(axis, points.front()).height;
    LeastSquares system(2);
    for (const Vec3& point : points)
        system.add({2 * dot(point - base, axis.direction), 1}, squaredDistance(point, base));
    const auto s = system.solve();
    if (!(s[1] + s[0] * s[0] > 0)) return {};
    return Surface{kind, base + axis.direction * s[0], axis.direction, std::sqrt(s[1] + s[0] * s[0])};
}

std::optional<Axis> axisThrough(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 u = a - b;
    const Vec3 v = c - b;
    const Vec3 normal = cross(v, u);
    const double squared = dot(normal, normal);
    if (squared <= 1e-12 * dot(u, u) * dot(v, v)) return {};
    return Axis{b + cross(u * dot(v, v) - v * dot(u, u), normal) / (2 * squared), unit(normal)};
}

Surface refine(Surface surface, Points points, std::span<const double> weights) {
    if (surface.kind == SurfaceKind::Plane) {
        const Vec3 outward = surface.hollow ? surface.axis.Reversed() : surface.axis;
        return fitWeightedPlane(points, weights, outward);
    }
    constexpr int maxSteps = 40;
    constexpr double leastGain = 0.02;  // A step that gains a smaller share of the error ends the search.
    const bool hollow = std::exchange(surface.hollow, false);
    double error = squaredError(surface, points, weights);
    double damping = 1e-12;
    for (int step = 0; step < maxSteps; ++step) {
        const Linearised at = linearise(surface, points, weights);
        const double before = error;
        for (; damping < 10; damping *= 100) {
            const Surface trial = stepped(surface, at, damping);
            const double trialError = squaredError(trial, points, weights);
            if (!(trialError <= error * (1 + 1e-9)) || trial.radius <= 0 || std::abs(trial.halfAngle) >= pi / 2)
                continue;
            surface = trial;
            error = trialError;
            break;
        }
        damping = std::max(damping / 30, 1e-13);
        if (error >= before * (1 - leastGain)) break;
    }
    surface.hollow = hollow;
    return surface;
}

Surface refineRobustly(Surface surface, Points points, double noise) {
    constexpr int rounds = 4;
    std::vector<double> weights(points.size());
    for (int round = 0; round < rounds; ++round) {
        std::vector<double> distances;
        distances.reserve(points.size());
        const Footing footing(surface);
        for (const Vec3& point : points) distances.push_back(std::abs(footing.at(point).height));
        weights = distances;
        const auto middle = distances.begin() + std::ssize(distances) / 2;
        std::ranges::nth_element(distances, middle);
        const double scale = std::max(noise, 2.5 * *middle);
        const bool strays = std::ranges::max(weights) > scale;
        for (double& weight : weights) weight = weight <= scale ? 1 : std::pow(scale / weight, 2);
        surface = refine(surface, points, weights);
        if (!strays) break;
    }
    return surface;
}

double rmsDistance(const Surface& surface, Points points) {
    return std::sqrt(squaredError(surface, points, {}) / double(points.size()));
}

double maxDistance(const Surface& surface, Points points) {
    double worst = 0;
    const Footing footing(surface);
    for (const Vec3& point : points) {
        const double d = std::abs(footing.at(point).height);
        if (!(d <= worst)) worst = d;  // Keeps a NaN, which no tolerance accepts.
    }
    return worst;
}

}  // namespace brepair

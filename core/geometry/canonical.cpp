#include "core/geometry/canonical.h"

#include <algorithm>

#include "core/geometry/linear.h"
#include "core/geometry/surface_fit.h"

namespace brepair {
namespace {

/// A fit this good, in mm, is as good as the numbers in a file; no other kind can be told from it.
constexpr double perfect = 1e-7;
/// A more general kind must fit this many times better to be preferred.
constexpr double clearlyBetter = 10;

struct Samples {
    std::vector<Vec3> points, normals;
    Box box;
};

Samples samplesOf(const Geom_Surface& given, const Domain& extent, int steps) {
    Samples samples;
    for (int i = 0; i <= steps; ++i) {
        for (int j = 0; j <= steps; ++j) {
            const gp_XY uv = extent.at(double(i) / steps, double(j) / steps);
            samples.box.add(samples.points.emplace_back(pointAt(given, uv)));
            samples.normals.push_back(normalAt(given, uv));
        }
    }
    return samples;
}

/// The axis about which the lines of one family of parameters are circles, if they are.
std::optional<Axis> axisOfParallels(const Geom_Surface& given, const Domain& extent, bool alongU) {
    auto circleAt = [&](double level) {
        auto at = [&](double share) {
            return pointAt(given, alongU ? extent.at(share, level) : extent.at(level, share));
        };
        return axisThrough(at(0.05), at(0.45), at(0.8));
    };
    constexpr double parallel = 1e-3;  // radians
    const auto first = circleAt(0.35);
    const auto second = circleAt(0.7);
    if (!first || !second || norm(cross(first->direction, second->direction)) > parallel) return {};
    return first;
}

/// The line that all normals meet, by least squares in its direction and moment.
Axis axisOfNormals(const Samples& samples) {
    const Vec3 centre = samples.box.centre();
    Axis best{centre, {0, 0, 1}};
    double least = Box::huge;
    for (const Vec3& lead : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)}) {
        const Vec3 x = perpendicular(lead);
        const Vec3 y = cross(lead, x);
        LeastSquares system(5);
        for (size_t i = 0; i < samples.points.size(); ++i) {
            const Vec3& n = samples.normals[i];
            const Vec3 moment = cross(samples.points[i] - centre, n);
            system.add({dot(moment, x), dot(moment, y), n.X(), n.Y(), n.Z()}, -dot(moment, lead));
        }
        const auto s = system.solve();
        const Vec3 direction = lead + x * s[0] + y * s[1];
        const Vec3 moment(s[2], s[3], s[4]);
        double miss = 0;
        for (size_t i = 0; i < samples.points.size(); ++i)
            miss += std::abs(dot(cross(samples.points[i] - centre, samples.normals[i]), direction) +
                             dot(samples.normals[i], moment)) /
                    norm(direction);
        if (miss >= least) continue;
        least = miss;
        best = {centre + cross(direction, moment) / dot(direction, direction), unit(direction)};
    }
    return best;
}

std::vector<Surface> guessesOf(SurfaceKind kind, const Samples& samples, const std::vector<Axis>& axes) {
    std::vector<Surface> guesses;
    auto add = [&](const std::optional<Surface>& guess) {
        if (guess) guesses.push_back(*guess);
    };
    if (kind == SurfaceKind::Plane) return {fitPlane(samples.points, {})};
    if (kind == SurfaceKind::Sphere) {
        add(fitSphere(samples.points));
        return guesses;
    }
    for (const Axis& axis : axes) add(fitAbout(axis, kind, samples.points));
    if (kind == SurfaceKind::Cylinder) {
        Scatter normals;
        for (const Vec3& normal : samples.normals) normals.add(normal);
        add(fitCylinderAlong(principalAxesOf(normals).directions[0], samples.points));
    }
    return guesses;
}

/// Whether its numbers are those of a design, and not what a fit makes of a nearly flat patch.
bool isPlausible(const Surface& surface, double size) {
    constexpr double flattest = 1000;  // Radius over the size of the face.
    const bool cone = surface.kind == SurfaceKind::Cone;
    if (cone && (std::abs(surface.halfAngle) < 0.01 * degree || std::abs(surface.halfAngle) > 89.9 * degree))
        return false;
    if (surface.kind == SurfaceKind::Torus && !(surface.majorRadius > 0)) return false;
    return surface.kind == SurfaceKind::Plane ||
           (surface.radius > 0 && surface.radius + surface.majorRadius < flattest * size);
}

}  // namespace

std::optional<Canonical> canonicalOf(const Geom_Surface& given, const Domain& extent, double tolerance) {
    constexpr int fittedSteps = 6;
    constexpr int checkedSteps = 17;
    // Refining is for a guess that is already this near, as a share of the face's size.
    constexpr double promising = 0.01;
    const Samples samples = samplesOf(given, extent, fittedSteps);
    const double size = samples.box.diagonal();
    std::vector<Axis> axes;
    for (const bool alongU : {true, false})
        if (const auto axis = axisOfParallels(given, extent, alongU)) axes.push_back(*axis);
    const bool hasParallels = !axes.empty();
    axes.push_back(axisOfNormals(samples));

    std::optional<Canonical> best;
    using enum SurfaceKind;
    for (const SurfaceKind kind : {Plane, Cylinder, Sphere, Cone, Torus}) {
        for (Surface guess : guessesOf(kind, samples, axes)) {
            if (best && best->error <= perfect) break;
            double error = maxDistance(guess, samples.points);
            if (error > promising * size) continue;
            if (error > perfect / 100 && kind != Plane)
                error = maxDistance(guess = refine(guess, samples.points), samples.points);
            const double toBeat = !best ? tolerance : best->error / (best->surface.kind == kind ? 1 : clearlyBetter);
            if (error <= toBeat && isPlausible(guess, size)) best = {guess, error};
        }
    }
    if (!best) return {};
    best->error = maxDistance(best->surface, samplesOf(given, extent, checkedSteps).points);
    if (best->surface.kind == Sphere)
        best->surface.axis = hasParallels ? axes.front().direction
                                          : perpendicular(pointAt(given, extent.at(0.5, 0.5)) - best->surface.origin);
    return best->error <= tolerance ? best : std::nullopt;
}

}  // namespace brepair

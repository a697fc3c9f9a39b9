#include "core/geometry/screw.h"

#include <algorithm>
#include <optional>
#include <span>

#include "core/geometry/linear.h"
#include "core/geometry/surface_fit.h"

namespace brepair {
namespace {

using Helix = Helices::Helix;
constexpr size_t fewestPoints = 8;

std::vector<Screw::Image> imagesOf(const Screw& screw, Points points) {
    std::vector<Screw::Image> images;
    images.reserve(points.size());
    for (const Vec3& point : points) images.push_back(screw.imageOf(point, images.empty() ? 0 : images.back().angle));
    return images;
}

double turnOf(const Screw& screw, Points points) {
    const std::vector<Screw::Image> images = imagesOf(screw, points);
    return std::abs(images.back().angle - images.front().angle);
}

/// Gauss-Newton steps towards the screw under which each helix has one image.
Screw refined(Screw screw, std::span<const Helix> helices) {
    constexpr int steps = 6;
    constexpr int unknowns = 5;
    for (int step = 0; step < steps; ++step) {
        const Vec3 u = perpendicular(screw.axis.direction);
        const Vec3 v = cross(screw.axis.direction, u);
        LeastSquares system(unknowns);
        for (const Helix& helix : helices) {
            // For the radius and the height: how the shift, the tilt and the rise change it, and its value.
            std::array<std::vector<LeastSquares::Row>, 2> rows;
            for (const auto& [r, angle, height] : imagesOf(screw, helix.points)) {
                const double c = std::cos(angle);
                const double s = std::sin(angle);
                const double z = height + screw.rise * angle;
                const double k = screw.rise / r;
                rows[0].push_back({-c, -s, -z * c, -z * s, 0, r});
                rows[1].push_back({-k * s, k * c, r * c - k * z * s, r * s + k * z * c, -angle, height});
            }
            for (int k = 0; k < 2; ++k) {
                const double weight = k == 0 ? 1 : std::pow(screw.slantAt(rows[0][0][unknowns]), 2);
                LeastSquares::Row mean{};
                for (const LeastSquares::Row& row : rows[k])
                    for (int i = 0; i <= unknowns; ++i) mean[i] += row[i] / double(rows[k].size());
                for (LeastSquares::Row row : rows[k]) {
                    for (int i = 0; i <= unknowns; ++i) row[i] -= mean[i];
                    system.add(row, -row[unknowns], weight);
                }
            }
        }
        const LeastSquares::Row change = system.solve();
        screw = {{screw.axis.origin + u * change[0] + v * change[1],
                  unit(screw.axis.direction + u * change[2] + v * change[3])},
                 screw.rise + change[4]};
    }
    return screw;
}

/// The tangents of a helix lie on a cone about its axis.
std::optional<Screw> screwThrough(const Helix& helix) {
    const std::vector<Vec3>& points = helix.points;
    std::vector<Vec3> tangents;
    for (size_t i = 1; i < points.size(); ++i) tangents.push_back(unit(points[i] - points[i - 1]));
    const auto cylinder = fitCylinderAlong(fitPlane(tangents, {}).axis, points);
    if (!cylinder) return {};
    Screw screw{axisOf(*cylinder)};
    screw.axis.origin += screw.axis.direction * dot(centroidOf(points) - screw.axis.origin, screw.axis.direction);
    const std::vector<Screw::Image> images = imagesOf(screw, points);
    screw.rise = (images.back().height - images.front().height) / (images.back().angle - images.front().angle);
    if (!std::isfinite(screw.rise)) return {};
    return refined(screw, {&helix, 1});
}

/// The run of a curve around its middle that is a helix of the screw, if that is a fair part of it.
std::optional<Helix> helixIn(const Screw& screw, int index, Points curve, double tolerance) {
    const std::vector<Screw::Image> images = imagesOf(screw, curve);
    const Screw::Image& middle = images[images.size() / 2];
    auto isOn = [&](size_t i) {
        return std::hypot(images[i].radius - middle.radius,
                          (images[i].height - middle.height) * screw.slantAt(middle.radius)) <= tolerance;
    };
    size_t first = images.size() / 2;
    size_t end = first;
    while (first > 0 && isOn(first - 1)) --first;
    while (end < images.size() && isOn(end)) ++end;
    if (end - first < std::max(fewestPoints, curve.size() / 3)) return {};
    Helix helix{index, {curve.begin() + std::ptrdiff_t(first), curve.begin() + std::ptrdiff_t(end)}};
    for (size_t i = first; i < end; ++i) {
        helix.radius += images[i].radius / double(end - first);
        helix.height += images[i].height / double(end - first);
    }
    return helix;
}

}  // namespace

Screw::Image Screw::imageOf(const Vec3& point, double near) const {
    const Vec3 offset = point - axis.origin;
    const Vec3 u = perpendicular(axis.direction);
    const double x = dot(offset, u);
    const double y = dot(offset, cross(axis.direction, u));
    const double angle = near + std::remainder(std::atan2(y, x) - near, 2 * pi);
    return {std::hypot(x, y), angle, dot(offset, axis.direction) - rise * angle};
}

Vec3 Screw::pointAt(const Image& image) const {
    const Vec3 u = perpendicular(axis.direction);
    return axis.origin + (u * std::cos(image.angle) + cross(axis.direction, u) * std::sin(image.angle)) * image.radius +
           axis.direction * (image.height + rise * image.angle);
}

std::vector<Helices> helicesAmong(const std::vector<std::vector<Vec3>>& curves, double tolerance) {
    constexpr double leastTwist = 4;  // In tolerances, off the best plane.
    constexpr size_t fewestAgreeing = 8;
    constexpr size_t mostTried = 40;
    std::vector<int> twisted;
    for (int c = 0; c < int(curves.size()); ++c)
        if (curves[c].size() >= fewestPoints &&
            maxDistance(fitPlane(curves[c], {}), curves[c]) > leastTwist * tolerance)
            twisted.push_back(c);
    std::ranges::stable_sort(twisted, std::greater(), [&](int c) { return curves[c].size(); });

    std::vector<Helices> found;
    std::vector<bool> taken(curves.size());
    for (const int seed : std::span(twisted).first(std::min(twisted.size(), mostTried))) {
        if (taken[seed]) continue;
        // The ends of a curve may run out.
        const std::vector<Vec3>& curve = curves[seed];
        const auto spared = std::ptrdiff_t(std::min(curve.size() / 6, (curve.size() - fewestPoints) / 2));
        const auto start = screwThrough({seed, {curve.begin() + spared, curve.end() - spared}});
        if (!start || !helixIn(*start, seed, curve, tolerance)) continue;
        Helices family{*start};
        for (const double slack : {30, 8, 2, 1}) {
            if (!family.helices.empty()) family.screw = refined(family.screw, family.helices);
            family.helices.clear();
            for (const int c : twisted)
                if (auto helix = taken[c] ? std::nullopt : helixIn(family.screw, c, curves[c], slack * tolerance))
                    family.helices.push_back(std::move(*helix));
        }
        auto turnIn = [&](const Helix& helix) { return turnOf(family.screw, helix.points); };
        std::ranges::stable_sort(family.helices, std::greater(), turnIn);
        double turns = 0;
        for (const Helix& helix : family.helices) turns += turnIn(helix) / (2 * pi);
        if (turns < 1 || (turnIn(family.helices[0]) < pi && family.helices.size() < fewestAgreeing)) continue;
        for (const Helix& helix : family.helices) taken[helix.curve] = true;
        found.push_back(std::move(family));
    }
    return found;
}

}  // namespace brepair

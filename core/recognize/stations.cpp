#include "core/recognize/stations.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace brepair {

Stations stationsOf(const Surface& surface, Points points, double noise) {
    constexpr double evenShare = 0.03;
    constexpr double finestShare = 0.02;  // Of the whole arc; vertices that are nearer are one station.
    const Vec3 x = perpendicular(surface.axis);
    const Vec3 y = cross(surface.axis, x);
    std::vector<double> angles;
    double radius = surface.kind == SurfaceKind::Cone ? 0 : surface.radius;
    for (const Vec3& point : points) {
        const auto [rho, z] = profileOf(axisOf(surface), point);
        if (surface.kind == SurfaceKind::Cone) radius = std::max(radius, rho);
        if (surface.kind == SurfaceKind::Torus)
            angles.push_back(std::atan2(z, rho - surface.majorRadius));
        else if (rho > noise)
            angles.push_back(std::atan2(dot(point - surface.origin, y), dot(point - surface.origin, x)));
    }
    if (angles.empty()) return {};
    std::ranges::sort(angles);
    angles.push_back(angles.front() + 2 * pi);
    std::vector<double> steps;
    for (size_t i = 1; i < angles.size(); ++i) steps.push_back(angles[i] - angles[i - 1]);
    // The widest step is round the back.
    const auto back = std::ranges::max_element(steps);
    const double arc = 2 * pi - *back;
    std::rotate(steps.begin(), back + 1, steps.end());
    steps.pop_back();
    const double apart =
        std::clamp(noise / radius, finestShare * std::min(arc, 1.0), std::max(arc / 8, finestShare * arc));
    std::vector<double> wide;
    double since = 0;
    for (const double step : steps)
        if ((since += step) > apart) wide.push_back(std::exchange(since, 0));
    if (wide.empty()) return {1};
    std::ranges::sort(wide);
    return {int(wide.size()) + 1, wide[wide.size() / 2],
            wide.size() >= 2 && wide.back() - wide.front() <= evenShare * wide.front() + noise / radius};
}

}  // namespace brepair

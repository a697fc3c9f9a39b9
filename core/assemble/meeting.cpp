#include "core/assemble/meeting.h"

#include <algorithm>

#include "core/geometry/linear.h"

namespace brepair {
namespace {

/// Gauss-Newton steps, each held back by a spring of the given stiffness.
Vec3 descend(Surfaces surfaces, Vec3 point, double stiffness) {
    constexpr int steps = 5;
    for (int step = 0; step < steps; ++step) {
        LeastSquares system(3);
        for (const Surface* surface : surfaces) {
            const auto [height, n] = footOn(*surface, point);
            system.add({n.X(), n.Y(), n.Z()}, -height);
        }
        system.add({1, 0, 0}, 0, stiffness);
        system.add({0, 1, 0}, 0, stiffness);
        system.add({0, 0, 1}, 0, stiffness);
        const auto s = system.solve(0);
        const Vec3 move(s[0], s[1], s[2]);
        point += move;
        if (norm(move) < 1e-11) break;
    }
    return point;
}

}  // namespace

double gapAt(Surfaces surfaces, const Vec3& point) {
    double gap = 0;
    for (const Surface* surface : surfaces) gap = std::max(gap, distance(*surface, point));
    return gap;
}

Vec3 meetingPoint(Surfaces surfaces, const Vec3& guide, double reach, double leverage) {
    reach = std::min(reach, leverage * gapAt(surfaces, guide) + 1e-9);
    for (const double stiffness : {1e-8, 1e-4, 3e-3, 0.1, 3.0}) {
        const Vec3 point = descend(surfaces, guide, stiffness);
        if (distance(point, guide) <= reach) return point;
    }
    return guide;
}

}  // namespace brepair

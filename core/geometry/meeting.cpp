#include "core/geometry/meeting.h"

#include <algorithm>

#include "core/geometry/linear.h"

namespace brepair {
namespace {

/// Asks for a move onto all the surfaces, held back by a spring.
LeastSquares stepOnto(Surfaces surfaces, const Vec3& point, double stiffness) {
    LeastSquares system(3);
    for (const Surface* surface : surfaces) {
        const auto [height, n] = footOn(*surface, point);
        system.add({n.X(), n.Y(), n.Z()}, -height);
    }
    system.add({1, 0, 0}, 0, stiffness);
    system.add({0, 1, 0}, 0, stiffness);
    system.add({0, 0, 1}, 0, stiffness);
    return system;
}

Vec3 moveOf(const LeastSquares& system) {
    const auto s = system.solve(0);
    return {s[0], s[1], s[2]};
}

/// By Gauss-Newton steps.
Vec3 descend(Surfaces surfaces, Vec3 point, double stiffness) {
    constexpr int steps = 5;
    for (int step = 0; step < steps; ++step) {
        const Vec3 move = moveOf(stepOnto(surfaces, point, stiffness));
        point += move;
        if (norm(move) < 1e-11) break;
    }
    return point;
}

/// Asks that the normals of two surfaces agree, if they nearly do. \returns whether they nearly do.
bool addTangency(const Surface& a, const Surface& b, const Vec3& point, LeastSquares& system) {
    constexpr double probe = 1e-5;      // mm
    constexpr double leastBend = 1e-4;  // Per mm; surfaces whose curvatures differ by less do not say where they touch.
    auto kinkAt = [&](const Vec3& p) { return footOn(a, p).normal - footOn(b, p).normal; };
    const Vec3 kink = kinkAt(point);
    if (a.spline || b.spline || norm(kink) > 5 * degree) return false;
    const std::array rates{(kinkAt(point + Vec3(probe, 0, 0)) - kink) / probe,
                           (kinkAt(point + Vec3(0, probe, 0)) - kink) / probe,
                           (kinkAt(point + Vec3(0, 0, probe)) - kink) / probe};
    const double squared = dot(rates[0], rates[0]) + dot(rates[1], rates[1]) + dot(rates[2], rates[2]);
    if (squared < leastBend * leastBend) return false;
    // The surfaces themselves count for far more, in the directions that they fix.
    for (int c = 0; c < 3; ++c)
        system.add({coordinate(rates[0], c), coordinate(rates[1], c), coordinate(rates[2], c)}, -coordinate(kink, c),
                   1e-2 / squared);
    return true;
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

Vec3 touchingPoint(Surfaces surfaces, const Vec3& point, double reach, double slack) {
    constexpr int steps = 3;
    Vec3 touch = point;
    for (int step = 0; step < steps; ++step) {
        LeastSquares system = stepOnto(surfaces, touch, 1e-5);
        bool tangent = false;
        for (size_t i = 0; i < surfaces.size(); ++i)
            for (size_t j = 0; j < i; ++j) tangent |= addTangency(*surfaces[i], *surfaces[j], touch, system);
        if (!tangent) return point;
        touch += moveOf(system);
    }
    return distance(touch, point) <= reach && gapAt(surfaces, touch) <= gapAt(surfaces, point) + slack ? touch : point;
}

}  // namespace brepair

#include "core/recognize/curvature.h"

#include "core/geometry/linear.h"

namespace brepair {
namespace {

constexpr int unknowns = 6;

/// Heights over the plane through `origin` square to `z`.
struct Paraboloid {
    Vec3 origin, x, y, z;
    LeastSquares::Row c{};

    LeastSquares::Row terms(const Vec3& point) const {
        const double u = dot(point - origin, x);
        const double v = dot(point - origin, y);
        return {1, u, v, u * u / 2, u * v, v * v / 2};
    }
};

Paraboloid fitParaboloid(Points points, const Vec3& origin, const Vec3& normal) {
    Paraboloid fit{origin, perpendicular(normal), cross(normal, perpendicular(normal)), normal};
    LeastSquares system(unknowns);
    for (const Vec3& point : points) system.add(fit.terms(point), dot(point - origin, normal));
    fit.c = system.solve(1e-10);
    return fit;
}

}  // namespace

std::optional<Curvature> curvatureOf(Points points, const Vec3& outward) {
    if (points.size() < unknowns) return {};
    const Paraboloid rough = fitParaboloid(points, centroidOf(points), unit(outward));
    const Paraboloid fit = fitParaboloid(points, rough.origin + rough.z * rough.c[0],
                                         unit(rough.z - rough.x * rough.c[1] - rough.y * rough.c[2]));
    const auto& c = fit.c;
    const double mean = -(c[3] + c[5]) / 2;
    const double half = std::hypot((c[3] - c[5]) / 2, c[4]);
    const double turn = std::atan2(2 * c[4], c[3] - c[5]) / 2;
    const Vec3 first = fit.x * std::cos(turn) + fit.y * std::sin(turn);
    Curvature curvature{fit.origin + fit.z * c[0], fit.z, {mean - half, mean + half}, {first, cross(fit.z, first)}};
    if (mean < 0) {
        std::swap(curvature.values[0], curvature.values[1]);
        std::swap(curvature.directions[0], curvature.directions[1]);
    }
    double squares = 0;
    for (const Vec3& point : points) {
        double miss = dot(point - fit.origin, fit.z);
        const auto terms = fit.terms(point);
        for (int i = 0; i < unknowns; ++i) miss -= terms[i] * c[i];
        squares += miss * miss;
    }
    if (points.size() > unknowns) curvature.residual = std::sqrt(squares / double(points.size() - unknowns));
    return curvature;
}

}  // namespace brepair

#include "core/constraints/uncertainty.h"

#include <Eigen/Cholesky>

#include "core/geometry/surface_fit.h"

namespace brepair::regular {
namespace {

using enum SurfaceKind;

/// The two variables of the direction, then the surface's own; those that it lacks stay apart from the rest.
constexpr int allVariables = 2 + mostOwnVariables;
using Vector = Eigen::Matrix<double, allVariables, 1>;
using Matrix = Eigen::Matrix<double, allVariables, allVariables>;

Surface displaced(const Rest& rest, const Vector& x) {
    return rest.with(unit(rest.surface.axis + (rest.u * x[0] + rest.v * x[1]) / rest.size), x.data() + 2);
}

/// The standard deviation of each variable where the points say nothing of it.
Vector capsOf(const Rest& rest, const Observation& observed) {
    constexpr double finestShare = 0.05;  // Of the noise: the least doubt about even the smallest radius.
    const Surface& s = rest.surface;
    Vector caps = Vector::Constant(3 * observed.noise + 2 * observed.turn * (s.radius + std::abs(s.majorRadius)));
    caps[0] = caps[1] = observed.turn * rest.size;
    auto radial = [&](double radius) { return observed.turn * std::abs(radius) + finestShare * observed.noise; };
    if (s.kind == Cylinder || s.kind == Sphere || s.kind == Torus) caps[4] = radial(s.radius);
    if (s.kind == Cone) caps[5] = caps[0];
    if (s.kind == Torus) caps[6] = radial(s.majorRadius);
    return caps;
}

}  // namespace

int ownVariablesOf(SurfaceKind kind) { return kind == Spline ? 0 : kind == Sphere ? 4 : freedomsOf(kind) - 2; }

Rest::Rest(const Surface& resting, double partSize)
    : surface(resting), u(perpendicular(resting.axis)), v(cross(resting.axis, u)), size(partSize) {}

Surface Rest::with(const Vec3& axis, const double* own) const {
    Surface moved = surface;
    if (surface.kind != Sphere) moved.axis = axis;
    if (surface.kind == Plane) {
        moved.origin += surface.axis * own[0];
        return moved;
    }
    moved.origin += u * own[0] + v * own[1];
    moved.radius += own[2];
    if (surface.kind == Cone) moved.halfAngle += own[3] / size;
    if (surface.kind == Sphere || surface.kind == Torus) moved.origin += surface.axis * own[3];
    if (surface.kind == Torus) moved.majorRadius += own[4];
    return moved;
}

Surface anchored(Surface surface, std::span<const Vec3> points) {
    const Vec3 middle = centroidOf(points);
    if (surface.kind == Plane) surface.origin = nearestOn(surface, middle);
    if (surface.kind != Cylinder && surface.kind != Cone) return surface;
    const double height = dot(middle - surface.origin, surface.axis);
    surface.origin += surface.axis * height;
    surface.radius += height * std::tan(surface.halfAngle);
    return surface;
}

Uncertainty uncertaintyOf(const Rest& rest, const Observation& observed) {
    const double step = 1e-7 * rest.size;
    const int count = 2 + ownVariablesOf(rest.surface.kind);
    std::array<Surface, allVariables> nudged;
    for (int i = 0; i < count; ++i) nudged[i] = displaced(rest, Vector::Unit(i) * step);

    Matrix information = capsOf(rest, observed).cwiseAbs2().cwiseInverse().asDiagonal();
    const double weight = 1 / (observed.noise * observed.noise * double(observed.points.size()));
    for (const Vec3& point : observed.points) {
        const double height = footOn(rest.surface, point).height;
        Vector slope = Vector::Zero();
        for (int i = 0; i < count; ++i) slope[i] = (footOn(nudged[i], point).height - height) / step;
        information += weight * slope * slope.transpose();
    }
    const Matrix all = information.ldlt().solve(Matrix::Identity());

    Uncertainty uncertainty;
    const double a = std::sqrt(all(0, 0));
    const double b = all(1, 0) / a;
    const double c = std::sqrt(std::max(all(1, 1) - b * b, 0.0));
    // Along the direction itself the spread only has to cover the sag of the unit sphere.
    const double widest = std::hypot(a, b, c);
    const double along = std::min(a, c) + widest * widest / rest.size;
    uncertainty.direction = {rest.surface.axis,
                             covarianceOf((rest.u * a + rest.v * b) / rest.size, rest.v * (c / rest.size),
                                          rest.surface.axis * (along / rest.size))};
    Matrix given = information;
    given.topRows<2>().setZero();
    given.leftCols<2>().setZero();
    given(0, 0) = given(1, 1) = 1;
    const Matrix own = given.ldlt().solve(Matrix::Identity());
    const Matrix response = -rest.size * own * information;
    for (int i = 0; i < mostOwnVariables; ++i) {
        for (int j = 0; j < mostOwnVariables; ++j) uncertainty.covariance[i][j] = own(2 + i, 2 + j);
        for (int d = 0; d < 2; ++d) uncertainty.response[d][i] = response(2 + i, d);
    }
    return uncertainty;
}

}  // namespace brepair::regular

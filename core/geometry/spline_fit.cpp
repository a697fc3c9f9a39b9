#include "core/geometry/spline_fit.h"

#include <TColgp_Array2OfPnt.hxx>

#include <algorithm>
#include <vector>

#include "core/geometry/pole_system.h"

namespace brepair {
namespace {

/// The four uniform cubic basis functions that are not zero at a place, and the first pole that they weigh.
struct Basis {
    int first;
    std::array<double, 4> values;
};

Basis basisAt(double share, int spans) {
    const int span = std::clamp(int(share * spans), 0, spans - 1);
    const double t = share * spans - span;
    const double s = 1 - t;
    return {span, {s * s * s / 6, (3 * t * t * (t - 2) + 4) / 6, (3 * s * s * (s - 2) + 4) / 6, t * t * t / 6}};
}

void stiffen(const Net& net, BandSystem& system) {
    // Third differences leave parabolas free, so the surface keeps its curvature between and beyond the targets;
    // second differences, weaker still, keep it from curling far from them.
    constexpr double thirdWeight = 1e-3;
    constexpr double secondWeight = 5e-5;
    using Term = std::pair<int, double>;
    auto add = [&](auto terms, double weight) {
        std::ranges::sort(terms);
        system.add(terms, {}, weight);
    };
    for (int i = 0; i < net.rows; ++i) {
        for (int j = 0; j < net.columns; ++j) {
            auto at = [&](int di, int dj, double factor) { return Term(net.index(i + di, j + dj), factor); };
            if (i + 3 < net.rows) add(std::array{at(0, 0, 1), at(1, 0, -3), at(2, 0, 3), at(3, 0, -1)}, thirdWeight);
            if (j + 3 < net.columns) add(std::array{at(0, 0, 1), at(0, 1, -3), at(0, 2, 3), at(0, 3, -1)}, thirdWeight);
            if (i + 2 < net.rows) add(std::array{at(0, 0, 1), at(1, 0, -2), at(2, 0, 1)}, secondWeight);
            if (j + 2 < net.columns) add(std::array{at(0, 0, 1), at(0, 1, -2), at(0, 2, 1)}, secondWeight);
            if (i + 1 < net.rows && j + 1 < net.columns)
                add(std::array{at(0, 0, 1), at(1, 0, -1), at(0, 1, -1), at(1, 1, 1)}, 2 * secondWeight);
        }
    }
}

}  // namespace

Handle(Geom_BSplineSurface)
    fitSpline(std::span<const Target> targets, const gp_XY& low, const gp_XY& high, std::array<int, 2> spans) {
    const Net net{spans[0] + 3, spans[1] + 3};
    BandSystem system(net.rows * net.columns, 3 * std::min(net.rows, net.columns) + 3);
    const Vec3 base = targets.front().point;
    for (const Target& target : targets) {
        const Basis u = basisAt((target.uv.X() - low.X()) / (high.X() - low.X()), spans[0]);
        const Basis v = basisAt((target.uv.Y() - low.Y()) / (high.Y() - low.Y()), spans[1]);
        std::array<std::pair<int, double>, 16> terms;
        for (int i = 0; i < 4; ++i)
            for (int j = 0; j < 4; ++j)
                terms[net.rows < net.columns ? 4 * j + i : 4 * i + j] = {net.index(u.first + i, v.first + j),
                                                                         u.values[i] * v.values[j]};
        system.add(terms, target.point - base, target.weight);
    }
    stiffen(net, system);
    if (!system.solve()) return {};

    TColgp_Array2OfPnt poles(1, net.rows, 1, net.columns);
    for (int i = 0; i < net.rows; ++i)
        for (int j = 0; j < net.columns; ++j) poles(i + 1, j + 1) = base + system.solution(net.index(i, j));
    auto knotsOf = [](double first, double last, int count) {
        TColStd_Array1OfReal knots(1, count + 7);
        for (int k = 0; k < count + 7; ++k) knots(k + 1) = std::lerp(first, last, double(k - 3) / count);
        return knots;
    };
    auto single = [](int count) {
        TColStd_Array1OfInteger multiplicities(1, count + 7);
        multiplicities.Init(1);
        return multiplicities;
    };
    Handle(Geom_BSplineSurface) surface =
        new Geom_BSplineSurface(poles, knotsOf(low.X(), high.X(), spans[0]), knotsOf(low.Y(), high.Y(), spans[1]),
                                single(spans[0]), single(spans[1]), 3, 3);
    surface->Segment(low.X(), high.X(), low.Y(), high.Y());  // Clamps the ends, as other systems expect.
    return surface;
}

}  // namespace brepair

#include "core/recognize/flat_spline.h"

#include <algorithm>
#include <array>

#include "core/geometry/normal_equations.h"
#include "core/geometry/quantile.h"

namespace brepair {
namespace {

struct Basis {
    std::array<int, 4> poles;
    std::array<double, 4> weights;
};

Basis basisAt(double parameter, int spans) {
    const int span = std::clamp(int(parameter * spans), 0, spans - 1);
    const double t = parameter * spans - span;
    const double s = 1 - t;
    return {{span, span + 1, span + 2, span + 3},
            {s * s * s / 6, (4 + t * t * (3 * t - 6)) / 6, (4 + s * s * (3 * s - 6)) / 6, t * t * t / 6}};
}

}  // namespace

FlatSpline FlatSpline::line(const Vec3& from, const Vec3& to) {
    FlatSpline made;
    for (int i = -1; i < 3; ++i) made.poles_.push_back(from + (to - from) * i);
    return made;
}

Vec3 FlatSpline::at(double parameter) const {
    const auto [poles, weights] = basisAt(parameter, spans());
    Vec3 sum;
    for (int k = 0; k < 4; ++k) sum += poles_[poles[k]] * weights[k];
    return sum;
}

double FlatSpline::parameterOf(const Vec3& point, double start) const {
    constexpr int steps = 4;
    constexpr double small = 1e-6;
    constexpr double beyond = 0.03;
    for (int step = 0; step < steps; ++step) {
        const Vec3 here = at(start);
        const Vec3 speed = (at(start + small) - here) / small;
        start = std::clamp(start + dot(point - here, speed) / (dot(speed, speed) + 1e-30), -beyond, 1 + beyond);
    }
    return start;
}

std::optional<FlatSpline> FlatSpline::through(std::span<const Vec3> points, std::vector<double> parameters,
                                              double aim) {
    constexpr int mostSpans = 32;
    constexpr int rounds = 5;
    constexpr double stiffness = 1e-6;
    constexpr std::array thirdDifference{1.0, -3.0, 3.0, -1.0};
    std::vector<double> misses(points.size());
    std::optional<FlatSpline> best;
    double least = 0;
    for (int spans = 1; spans <= mostSpans; spans *= 2) {
        FlatSpline made;
        for (int round = 0; round < rounds; ++round) {
            const double usual = std::max(aim, 3 * quantile(misses, 0.8));
            NormalEquations system(spans + 3, 2);
            for (size_t i = 0; i < points.size(); ++i) {
                const auto [poles, weights] = basisAt(parameters[i], spans);
                system.add(poles, weights, std::array{points[i].X(), points[i].Y()},
                           1 / (1 + std::pow(misses[i] / usual, 2)));
            }
            for (int i = 0; i < spans; ++i)
                system.add(std::array{i, i + 1, i + 2, i + 3}, thirdDifference, std::array{0.0, 0.0},
                           stiffness * double(points.size()));
            const std::vector<double> solved = system.solve();
            if (solved.empty()) return best;
            made.poles_.clear();
            for (size_t i = 0; i < solved.size(); i += 2) made.poles_.emplace_back(solved[i], solved[i + 1], 0);
            for (size_t i = 0; i < points.size(); ++i) {
                parameters[i] = made.parameterOf(points[i], parameters[i]);
                misses[i] = distance(points[i], made.at(parameters[i]));
            }
        }
        // More knots that hardly help would only follow the exporter's errors.
        const double miss = quantile(misses, 0.9);
        if (!best || miss < least / 1.5) {
            best = made;
            least = miss;
        }
        if (miss <= aim) break;
    }
    return best;
}

}  // namespace brepair

#include "core/recognize/scatter.h"

#include <algorithm>

#include "core/geometry/parallel.h"
#include "core/geometry/quantile.h"
#include "core/recognize/curvature.h"
#include "core/recognize/growth.h"
#include "core/recognize/seeds.h"

namespace brepair {

double flatShareOf(const Survey& survey) {
    double flat = 0;
    double all = 0;
    for (int t = 0; t < survey.mesh.triangleCount(); ++t) {
        all += survey.areas[t];
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            if (!survey.isFlat(h)) continue;
            flat += survey.areas[t];
            break;
        }
    }
    return flat / all;
}

double roughnessOf(const Survey& survey, size_t points, double share) {
    constexpr size_t samples = 300;
    AreaGatherer gatherer(survey);
    std::vector<double> residuals;
    for (size_t i = 0; i < survey.bySize.size() / 2; i += 1 + survey.bySize.size() / (2 * samples)) {
        const int seed = survey.bySize[i];
        const PointArea area = gatherer.gather(seed, AreaShape::Round, points, -1, [](int) { return true; });
        if (area.points.size() < points) continue;
        if (const auto curvature = curvatureOf(area.points, survey.normals[seed]))
            residuals.push_back(curvature->residual);
    }
    return residuals.size() < samples / 10 ? 0 : quantile(residuals, share);
}

double exactShareOf(const Survey& survey) {
    constexpr int samples = 60;
    constexpr size_t points = 12;
    const double tolerance = survey.precision + 4e-6 * survey.size;
    auto isCurved = [&](int t) {
        return std::ranges::any_of(std::array{3 * t, 3 * t + 1, 3 * t + 2},
                                   [&](int h) { return survey.isSmooth(h) && !survey.isFlat(h); });
    };
    const std::vector<int> curved = indicesWhere(survey.mesh.triangleCount(), isCurved);
    AreaGatherer gatherer(survey);
    int all = 0;
    int exact = 0;
    double spacing = 0;
    for (const int t : curved) spacing += survey.areas[t] / samples;
    double passed = 0;
    for (const int t : curved) {
        if ((passed += survey.areas[t]) < spacing) continue;
        passed -= spacing;
        const PointArea area = gatherer.gather(t, AreaShape::Round, points, -1, isCurved);
        if (area.points.size() < points) continue;
        ++all;
        using enum SurfaceKind;
        exact += int(std::ranges::any_of(std::array{Cylinder, Cone, Sphere, Torus}, [&](SurfaceKind kind) {
            const auto surface = fitSeed(survey, area, kind, tolerance);
            return surface && maxDistance(*surface, area.points) <= tolerance;
        }));
    }
    return all == 0 ? 1 : double(exact) / all;
}

double scatterOf(const Survey& survey) {
    // Noise leaves a few triangles in one hundred coplanar by chance.
    if (flatShareOf(survey) > 0.15) return 0;
    const double narrow = roughnessOf(survey, 14, 1.0 / 3);
    const double wide = roughnessOf(survey, 32, 1.0 / 3);
    // The residual of a smooth shape grows with the cube of the area's width, here more than threefold.
    if (wide > 2 * narrow || narrow < survey.precision / 2) return 0;
    constexpr double lowThird = 0.86;  // Of the deviation, for a sample with eight degrees of freedom.
    return std::min(narrow / lowThird, wide / 0.93);
}

}  // namespace brepair

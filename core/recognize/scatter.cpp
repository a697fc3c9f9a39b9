#include "core/recognize/scatter.h"

#include <algorithm>

#include "core/recognize/curvature.h"
#include "core/recognize/growth.h"
#include "core/recognize/seeds.h"

namespace brepair {
namespace {

/// The share of the area whose triangles are exactly in the plane of a neighbour.
double flatShare(const Survey& survey) {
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

/// How far areas of so many points are from their paraboloids, where they follow them best.
double lowResidual(const Survey& survey, size_t points) {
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
    if (residuals.size() < samples / 10) return 0;
    const auto third = residuals.begin() + std::ssize(residuals) / 3;
    std::ranges::nth_element(residuals, third);
    return *third;
}

}  // namespace

double scatterOf(const Survey& survey) {
    // Noise leaves a few triangles in one hundred coplanar by chance.
    if (flatShare(survey) > 0.15) return 0;
    const double narrow = lowResidual(survey, 14);
    const double wide = lowResidual(survey, 32);
    // The residual of a smooth shape grows with the cube of the area's width, here more than threefold.
    if (wide > 2 * narrow || narrow < survey.precision / 2) return 0;
    constexpr double lowThird = 0.86;  // Of the deviation, for a sample with eight degrees of freedom.
    return std::min(narrow / lowThird, wide / 0.93);
}

}  // namespace brepair

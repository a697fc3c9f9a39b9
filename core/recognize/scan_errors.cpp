#include "core/recognize/scan_errors.h"

#include <algorithm>
#include <numeric>

#include "core/geometry/parallel.h"
#include "core/geometry/quantile.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/scatter.h"

namespace brepair {
namespace {

/// Moves each vertex half way to the middle of its neighbours, so many times.
std::vector<Vec3> blurred(const Mesh& mesh, std::vector<Vec3> points, int steps) {
    std::vector<int> counts(points.size());
    for (const auto& triangle : mesh.triangles)
        for (const int v : triangle) counts[v] += 2;
    std::vector<Vec3> pulls;
    for (int step = 0; step < steps; ++step) {
        pulls.assign(points.size(), {});
        for (const auto& triangle : mesh.triangles) {
            const Vec3 sum = points[triangle[0]] + points[triangle[1]] + points[triangle[2]];
            for (const int v : triangle) pulls[v] += sum - points[v] * 3;
        }
        for (size_t v = 0; v < points.size(); ++v)
            if (counts[v] > 0) points[v] += pulls[v] / (2 * counts[v]);
    }
    return points;
}

/// How far the large areas that face one way usually are from their planes, in mm.
double unflatnessOf(const Survey& survey, const std::vector<Vec3>& normals) {
    constexpr double leastShare = 0.01;
    constexpr double leastCosine = 0.985;
    const double whole = std::reduce(survey.areas.begin(), survey.areas.end());
    auto normalOf = [&](int t) {
        const auto& [a, b, c] = survey.mesh.triangles[t];
        return unit(normals[a] + normals[b] + normals[c]);
    };
    std::vector<bool> taken(survey.areas.size());
    std::vector<double> misses;

    for (const int seed : survey.bySize) {
        if (taken[seed]) continue;
        std::vector<int> flat{seed};
        Vec3 sum;
        double area = 0;
        for (size_t i = 0; i < flat.size(); ++i) {
            sum += normalOf(flat[i]) * survey.areas[flat[i]];
            area += survey.areas[flat[i]];
            for (int h = 3 * flat[i]; h < 3 * flat[i] + 3; ++h) {
                const int next = survey.beyond(h);
                if (next < 0 || taken[next] || dot(normalOf(next), sum) < leastCosine * norm(sum)) continue;
                taken[next] = true;
                flat.push_back(next);
            }
        }
        if (area < leastShare * whole) continue;
        const std::vector<Vec3> points = survey.pointsOf(flat);

        misses.insert(misses.end(), size_t(area / (leastShare * whole)), rmsDistance(fitPlane(points, {}), points));
    }
    return misses.empty() ? survey.size : quantile(misses, 0.5);
}

}  // namespace

bool isScan(const Survey& survey, const std::vector<bool>& filled) {
    constexpr double mostFlat = 0.25;
    constexpr double mostThin = 0.05;
    constexpr double thinAspect = 6;
    constexpr double mostExact = 0.3;
    constexpr double leastBase = 0.03;     // Of the area; a scanner does not see the side on which a part stands.
    constexpr int fewestTriangles = 4000;  // Fewer cannot show how edges are rounded.
    /// Noise of single vertices is nearly all there in the smallest area.
    constexpr double whiteShare = 0.66;
    /// And it differs from one such area to the next only by chance.
    constexpr double whiteSpread = 1.42;
    double thin = 0;
    for (size_t t = 0; t < survey.areas.size(); ++t)
        if (thinAspect * survey.widths[t] * survey.widths[t] < 2 * survey.areas[t]) thin += survey.areas[t];
    if (survey.mesh.triangleCount() < fewestTriangles || flatShareOf(survey) > mostFlat ||
        thin > mostThin * std::reduce(survey.areas.begin(), survey.areas.end()))
        return false;
    std::vector<double> bends;
    for (int h = 0; h < survey.halfEdgeCount(); ++h)
        if (survey.twins[h] > h && !filled[h / 3] && !filled[survey.beyond(h)]) bends.push_back(survey.bends[h]);
    double unseen = 0;
    for (size_t t = 0; t < filled.size(); ++t) unseen += filled[t] ? survey.areas[t] : 0;
    const bool open = unseen > leastBase * std::reduce(survey.areas.begin(), survey.areas.end());
    const double narrow = roughnessOf(survey, 14, 0.1);
    const bool white =
        narrow > whiteShare * roughnessOf(survey, 100, 0.1) || roughnessOf(survey, 14, 0.35) < whiteSpread * narrow;
    return narrow > survey.precision && !(white && quantile(bends, 0.998) > 55 * degree && !open) &&
           exactShareOf(survey) < mostExact;
}

ScanErrors measureScan(const Survey& survey) {
    // As shares of the size: beyond these, a round edge or a bent face is taken for design.
    constexpr double widestBlur = 5e-3;
    constexpr double widestWarp = 1e-3;
    // Where the rounding is as wide as the spacing, the sharpest edges bend by this from one triangle to the next.
    constexpr double sharpestBend = 33 * degree;
    const Mesh& mesh = survey.mesh;
    ScanErrors errors;
    errors.sigma = std::max(survey.precision, roughnessOf(survey, std::clamp(mesh.pointCount() / 150, 32, 300), 0.15));
    std::vector<Vec3> normals(mesh.points.size());
    for (int t = 0; t < mesh.triangleCount(); ++t)
        for (const int v : mesh.triangles[t]) normals[v] += survey.normals[t] * survey.areas[t];
    errors.warp = std::max(1.1 * errors.sigma, std::min(1.2 * unflatnessOf(survey, normals), widestWarp * survey.size));

    const double spacing = 1.2 * std::sqrt(std::reduce(survey.areas.begin(), survey.areas.end()) / mesh.pointCount());
    const double sharpest = quantile(survey.bends, 0.99);
    // Where no bend stands out from those of the noise, there is no edge to measure the rounding by.
    const double rings = sharpest < 6 * quantile(survey.bends, 0.5) && sharpest < sharpestBend
                             ? 1
                             : sharpestBend / std::max(sharpest, sharpestBend / 4);
    errors.grain = std::max(1.0, rings) * spacing;
    // A scan whose edges bend more sharply has been simplified, and its spacing says little of its rounding.
    errors.blur = std::min(rings * spacing, (rings > 0.85 ? 2 : 1) * widestBlur * survey.size);

    const int steps = std::max(1, int(std::lround(rings * rings)));
    const double share = std::min(1.0, 1.2 * errors.blur / errors.grain);
    const std::vector<Vec3> once = blurred(mesh, mesh.points, steps);
    const std::vector<Vec3> twice = blurred(mesh, once, 3 * steps);
    errors.rounding.resize(mesh.points.size());
    forEachIndex(mesh.pointCount(), [&](int v) {
        errors.rounding[v] = unit(normals[v]) * (share * dot(twice[v] - once[v], unit(normals[v])));
    });
    return errors;
}

}  // namespace brepair

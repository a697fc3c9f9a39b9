#include "core/recognize/decimation.h"

#include <algorithm>

#include "core/geometry/surface_fit.h"
#include "core/recognize/scatter.h"

namespace brepair {
namespace {

/// The most that facets bend along a curved face that has been simplified.
constexpr double steepestBend = 60 * degree;

/// Of each four vertices in a row along a sharp edge that bends gently, the share that lie on a circle.
double circularShareOf(const Survey& survey) {
    constexpr double slack = 10;  // In precisions; a circle through three points is less sure at the fourth.
    const std::vector<Vec3>& points = survey.mesh.points;
    std::vector<std::vector<int>> along(points.size());
    for (int h = 0; h < survey.halfEdgeCount(); ++h)
        if (!survey.isSmooth(h)) along[survey.mesh.from(h)].push_back(survey.mesh.to(h));
    auto beyond = [&](int from, int vertex) { return along[vertex][along[vertex][0] == from ? 1 : 0]; };
    auto isGentle = [&](int a, int b, int c) {
        const double turn = angleBetween(points[b] - points[a], points[c] - points[b]);
        return turn > degree && turn < steepestBend;
    };
    int all = 0;
    int circular = 0;
    for (int b = 0; b < int(points.size()); ++b) {
        for (const int c : along[b]) {
            if (c < b || along[b].size() != 2 || along[c].size() != 2) continue;
            const int a = beyond(c, b);
            const int d = beyond(b, c);
            const auto axis = axisThrough(points[a], points[b], points[c]);
            if (!axis || !isGentle(a, b, c) || !isGentle(b, c, d)) continue;
            ++all;
            circular += int(std::abs(distance(axis->origin, points[d]) - distance(axis->origin, points[c])) <
                            slack * survey.precision);
        }
    }
    return all == 0 ? 1 : double(circular) / all;
}

/// Of the edges that bend gently, the share that are as long as two others.
double repeatedShareOf(const Survey& survey) {
    std::vector<double> lengths;
    for (int h = 0; h < survey.halfEdgeCount(); ++h)
        if (survey.twins[h] > h && survey.isSmooth(h) && survey.bends[h] > degree) lengths.push_back(survey.length(h));
    std::ranges::sort(lengths);
    int repeated = 0;
    for (size_t i = 2; i < lengths.size(); ++i) repeated += int(lengths[i] - lengths[i - 2] < survey.precision);
    return repeated / std::max(1.0, double(lengths.size()));
}

}  // namespace

bool isDecimated(const Survey& survey) {
    constexpr int fewestCurved = 50;
    constexpr double mostInQuadrilaterals = 0.4;
    constexpr double leastThin = 0.25;
    constexpr double mostCircular = 0.9;
    constexpr double mostExact = 0.6;
    constexpr double mostRepeated = 0.36;
    int curved = 0;
    int paired = 0;
    int thin = 0;
    for (int t = 0; t < survey.mesh.triangleCount(); ++t) {
        bool bent = false;
        bool flat = false;
        for (int h = 3 * t; h < 3 * t + 3; ++h) {
            flat |= survey.isFlat(h);
            bent |= survey.isSmooth(h) && !survey.isFlat(h) && survey.bends[h] > degree;
        }
        curved += int(bent);
        paired += int(bent && flat);
        thin += int(bent && 3 * survey.widths[t] * survey.widths[t] < 2 * survey.areas[t]);
    }
    return curved >= fewestCurved && paired < mostInQuadrilaterals * curved && thin > leastThin * curved &&
           repeatedShareOf(survey) < mostRepeated && circularShareOf(survey) < mostCircular &&
           exactShareOf(survey) < mostExact;
}

std::vector<double> chordsAtVertices(const Survey& survey) {
    std::vector<double> chords(survey.mesh.points.size());
    for (int h = 0; h < survey.halfEdgeCount(); ++h) {
        if (survey.twins[h] < 0 || survey.bends[h] > steepestBend) continue;
        const double depth =
            2 * std::min(survey.areas[h / 3], survey.areas[survey.beyond(h)]) / (survey.length(h) + 1e-30);
        chords[survey.mesh.from(h)] = std::max(chords[survey.mesh.from(h)], survey.bends[h] * depth / 8);
    }
    return chords;
}

}  // namespace brepair

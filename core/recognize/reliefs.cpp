#include "core/recognize/reliefs.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/geometry/bicubic.h"
#include "core/geometry/linear.h"
#include "core/geometry/parallel.h"
#include "core/geometry/quantile.h"
#include "core/geometry/scramble.h"
#include "core/geometry/spline_fit.h"
#include "core/geometry/spline_surface.h"
#include "core/recognize/growth.h"

namespace brepair {
namespace {

struct Relief {
    std::vector<int> triangles;
    Surface surface;
};

class Reliefs {
public:
    explicit Reliefs(const Cost& cost)
        : errors_(cost.errors), survey_(cost.survey), normals_(survey_.areas.size()), scratch_(survey_.areas.size()) {
        std::vector<Vec3> atVertices(survey_.mesh.points.size());
        for (int t = 0; t < survey_.mesh.triangleCount(); ++t)
            for (const int v : survey_.mesh.triangles[t]) atVertices[v] += survey_.normals[t] * survey_.areas[t];
        for (int t = 0; t < survey_.mesh.triangleCount(); ++t) {
            const auto& [a, b, c] = survey_.mesh.triangles[t];
            normals_[t] = unit(atVertices[a] + atVertices[b] + atVertices[c]);
        }
    }

    void cover(const std::vector<int>& triangles, const TimeLimit& limit, std::vector<Relief>& reliefs) {
        constexpr size_t fewest = 8;
        for (std::vector<int>& piece : piecesOf(survey_, triangles, scratch_)) {
            if (piece.size() < fewest || limit.passed()) continue;
            if (const auto surface = fit(piece)) {
                reliefs.push_back({std::move(piece), *surface});
                continue;
            }
            for (const std::vector<int>& half : halve(piece)) cover(half, limit, reliefs);
        }
    }

private:
    /// The middle of the narrowest cone that holds the normals, roughly.
    Vec3 upwardOf(std::span<const int> triangles) const {
        constexpr int steps = 12;
        Vec3 up;
        for (const int t : triangles) up += normals_[t] * survey_.areas[t];
        up = unit(up);
        for (int step = 0; step < steps; ++step) {
            const int steepest = std::ranges::min(triangles, {}, [&](int t) { return dot(normals_[t], up); });
            up = unit(up + (normals_[steepest] - up) / (step + 6));
        }
        return up;
    }

    std::optional<Surface> fit(const std::vector<int>& triangles) const {
        constexpr size_t mostTargets = 1500;
        constexpr int mostPoles = 300;
        constexpr double steepest = 0.45;  // The cosine of 63°.
        const Vec3 up = upwardOf(triangles);
        std::vector<double> slopes;
        slopes.reserve(triangles.size());
        for (const int t : triangles) slopes.push_back(dot(normals_[t], up));
        if (quantile(slopes, 0.01) < steepest || std::ranges::min(slopes) < 0.1) return {};
        const std::vector<int> vertices = survey_.verticesOf(triangles);
        const Vec3 base = errors_.points[vertices.front()];
        Vec3 centre;
        for (const int v : vertices) centre += (errors_.points[v] - base) / double(vertices.size());
        Scatter scatter;
        for (const int v : vertices) scatter.add(across(errors_.points[v] - base - centre, up));
        const Vec3 x = unit(across(principalAxesOf(scatter).directions[2], up));
        const Vec3 y = cross(up, x);
        std::vector<Target> targets;
        Box box;
        for (size_t i = 0; i < vertices.size(); ++i) {
            const Vec3& point = errors_.points[vertices[i]];
            const gp_XY uv(dot(point - base, x), dot(point - base, y));
            box.add(Vec3(uv.X(), uv.Y(), 0));
            if (scramble(i) % vertices.size() < mostTargets) targets.push_back({point, uv});
        }
        box = box.grown(2 * errors_.grain);
        const gp_XY low(box.low.X(), box.low.Y());
        const gp_XY high(box.high.X(), box.high.Y());
        for (double span = box.diagonal();; span *= 0.65) {
            const std::array spans{int(std::ceil((high.X() - low.X()) / span)),
                                   int(std::ceil((high.Y() - low.Y()) / span))};
            if (span < errors_.grain || (spans[0] + 3) * (spans[1] + 3) > mostPoles) return {};
            const Handle(Geom_BSplineSurface) spline = fitSpline(targets, low, high, spans);
            if (spline.IsNull()) return {};
            const Bicubic bicubic(*spline);
            std::vector<double> misses;
            std::vector<gp_XY> landmarks;
            for (const Target& target : targets) {
                const auto [place, du, dv] = bicubic.at(target.uv);
                misses.push_back(std::abs(dot(target.point - place, unit(cross(du, dv)))));
                landmarks.push_back(target.uv);
            }
            if (quantile(misses, 0.95) <= std::max(errors_.noise, errors_.blur / 3) &&
                std::ranges::max(misses) <= errors_.stray / 2)
                return surfaceOf({spline, low, high, std::move(landmarks)});
        }
    }

    /// By two means of the normals and the places, in which a quarter turn counts like the whole extent.
    std::array<std::vector<int>, 2> halve(const std::vector<int>& triangles) const {
        Box box;
        for (const int t : triangles) box.add(survey_.mesh.centroid(t));
        const double scale = 1.4 / box.diagonal();
        using Feature = std::array<Vec3, 2>;
        auto featureOf = [&](int t) { return Feature{normals_[t], (survey_.mesh.centroid(t) - box.low) * scale}; };
        auto apart = [&](int t, const Feature& mean) {
            const Feature own = featureOf(t);
            return squaredDistance(own[0], mean[0]) + squaredDistance(own[1], mean[1]);
        };
        std::array means{featureOf(triangles.front()), Feature()};
        for (const int k : {1, 0})
            means[k] = featureOf(std::ranges::max(triangles, {}, [&](int t) { return apart(t, means[1 - k]); }));
        std::array<std::vector<int>, 2> halves;
        for (int step = 0; step < 6; ++step) {
            halves = {};
            for (const int t : triangles) halves[int(apart(t, means[1]) < apart(t, means[0]))].push_back(t);
            if (halves[0].empty() || halves[1].empty()) return {};
            for (int k = 0; k < 2; ++k) {
                means[k] = {};
                for (const int t : halves[k])
                    for (int i = 0; i < 2; ++i) means[k][i] += featureOf(t)[i] / double(halves[k].size());
            }
        }
        return halves;
    }

    const ErrorModel& errors_;
    const Survey& survey_;
    std::vector<Vec3> normals_;  ///< For each triangle, smoothed.
    Marks scratch_;
};

}  // namespace

void coverWithReliefs(const Cost& cost, Labelling& labelling, const TimeLimit& limit) {
    const std::vector<int> free =
        indicesWhere(cost.survey.mesh.triangleCount(), [&](int t) { return labelling.faceOf(t) == Labelling::none; });
    if (free.empty()) return;
    std::vector<Relief> reliefs;
    Reliefs(cost).cover(free, limit, reliefs);
    for (const Relief& relief : reliefs)
        labelling.assign(relief.triangles, labelling.addFace(relief.surface, cost.ofSurface(relief.surface)));
    labelling.relaxBorders();
    labelling.keep();
}

}  // namespace brepair

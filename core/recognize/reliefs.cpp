#include "core/recognize/reliefs.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/geometry/bicubic.h"
#include "core/geometry/disjoint_sets.h"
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

struct ReliefLimits {
    double grain = 0;  ///< No span is shorter, in mm.
    double usual = 0;  ///< The miss of 19 points in 20, and of any.
    double most = 0;
    size_t fewest = 0;    ///< Triangles.
    bool sparse = false;  ///< The mesh has been thinned out, so that its edges count as well as its vertices.
};

class Reliefs {
public:
    /// \param points where the vertices are taken to be.
    Reliefs(const Survey& survey, const std::vector<Vec3>& points, const ReliefLimits& limits)
        : survey_(survey),
          points_(points),
          limits_(limits),
          normals_(survey_.areas.size()),
          scratch_(survey_.areas.size()) {
        std::vector<Vec3> atVertices(survey_.mesh.points.size());
        for (int t = 0; t < survey_.mesh.triangleCount(); ++t)
            for (const int v : survey_.mesh.triangles[t]) atVertices[v] += survey_.normals[t] * survey_.areas[t];
        for (int t = 0; t < survey_.mesh.triangleCount(); ++t) {
            const auto& [a, b, c] = survey_.mesh.triangles[t];
            normals_[t] = limits.sparse ? survey_.normals[t] : unit(atVertices[a] + atVertices[b] + atVertices[c]);
        }
    }

    void cover(const std::vector<int>& triangles, const TimeLimit& limit, std::vector<Relief>& reliefs) {
        for (std::vector<int>& piece : piecesOf(survey_, triangles, scratch_)) {
            if (piece.size() < limits_.fewest || limit.passed()) continue;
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
        constexpr double steepest = 0.45;      // The cosine of 63°.
        constexpr double steepestFacet = 0.3;  // That of 73°, as a normal that is not smoothed may lean further.
        const Vec3 up = upwardOf(triangles);
        std::vector<double> slopes;
        slopes.reserve(triangles.size());
        for (const int t : triangles) slopes.push_back(dot(normals_[t], up));
        if (quantile(slopes, 0.01) < (limits_.sparse ? steepestFacet : steepest) || std::ranges::min(slopes) < 0.1)
            return {};
        const std::vector<int> vertices = survey_.verticesOf(triangles);
        const Vec3 base = points_[vertices.front()];
        Vec3 centre;
        for (const int v : vertices) centre += (points_[v] - base) / double(vertices.size());
        Scatter scatter;
        for (const int v : vertices) scatter.add(across(points_[v] - base - centre, up));
        const Vec3 x = unit(across(principalAxesOf(scatter).directions[2], up));
        const Vec3 y = cross(up, x);
        std::vector<Target> targets;
        Box box;
        std::vector<Vec3> points;
        points.reserve(vertices.size());
        for (const int v : vertices) points.push_back(points_[v]);
        for (int h = 0; limits_.sparse && h < 3 * int(triangles.size()); ++h)
            for (const double share : {0.25, 0.5}) {
                const int edge = 3 * triangles[h / 3] + h % 3;
                points.push_back(survey_.start(edge) * (1 - share) + survey_.end(edge) * share);
            }
        for (size_t i = 0; i < points.size(); ++i) {
            const Vec3& point = points[i];
            const gp_XY uv(dot(point - base, x), dot(point - base, y));
            box.add(Vec3(uv.X(), uv.Y(), 0));
            if (scramble(i) % points.size() < mostTargets) targets.push_back({point, uv});
        }
        box = box.grown(2 * limits_.grain);
        const gp_XY low(box.low.X(), box.low.Y());
        const gp_XY high(box.high.X(), box.high.Y());
        for (double span = box.diagonal();; span *= 0.65) {
            const std::array spans{int(std::ceil((high.X() - low.X()) / span)),
                                   int(std::ceil((high.Y() - low.Y()) / span))};
            if (span < limits_.grain || (spans[0] + 3) * (spans[1] + 3) > mostPoles) return {};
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
            if (quantile(misses, 0.95) <= limits_.usual && std::ranges::max(misses) <= limits_.most)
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
        return straightened(halves);
    }

    /// Gives each triangle to the half that most of its neighbours are in, which takes the teeth out of their border.
    std::array<std::vector<int>, 2> straightened(const std::array<std::vector<int>, 2>& halves) const {
        std::map<int, int> sides;
        for (int k = 0; k < 2; ++k)
            for (const int t : halves[k]) sides[t] = k;
        for (bool changed = true; std::exchange(changed, false);) {
            for (auto& [t, side] : sides) {
                double saved = 0;
                for (int h = 3 * t; h < 3 * t + 3; ++h)
                    if (const auto next = sides.find(survey_.beyond(h)); next != sides.end())
                        saved += survey_.length(h) * (next->second == side ? -1 : 1);
                if (saved <= 1e-9 * survey_.size) continue;
                side = 1 - side;
                changed = true;
            }
        }
        std::array<std::vector<int>, 2> straight;
        for (const auto& [t, side] : sides) straight[side].push_back(t);
        return straight[0].empty() || straight[1].empty() ? halves : straight;
    }

    const Survey& survey_;
    const std::vector<Vec3>& points_;
    ReliefLimits limits_;
    std::vector<Vec3> normals_;  ///< For each triangle, smoothed.
    Marks scratch_;
};

/// Leaves the change on trial.
void assignReliefs(const Cost& cost, const std::vector<int>& triangles, Labelling& labelling, const TimeLimit& limit) {
    std::vector<Relief> reliefs;
    const ErrorModel& errors = cost.errors;
    Reliefs(cost.survey, errors.points, {errors.grain, std::max(errors.noise, errors.blur / 3), errors.stray / 2, 8})
        .cover(triangles, limit, reliefs);
    for (const Relief& relief : reliefs)
        labelling.assign(relief.triangles, labelling.addFace(relief.surface, cost.ofSurface(relief.surface)));
    labelling.relaxBorders();
}

struct Tiling {
    std::set<int> faces;
    std::vector<int> triangles;
};

/// Any smooth shape can be tiled with simple surfaces, but those meet in slight kinks. This gives each
/// connected group of faces that have many such borders.
std::vector<Tiling> tiledAreas(const Cost& cost, const Labelling& labelling) {
    constexpr double kinkedShare = 0.3;
    const Survey& survey = cost.survey;
    const int count = labelling.faceCount();
    std::vector<double> balances(count);
    std::set<std::pair<int, int>> kinked;
    for (int h = 0; h < survey.halfEdgeCount(); ++h) {
        const int own = labelling.faceOf(h / 3);
        const int other = survey.twins[h] < 0 ? own : labelling.faceOf(survey.beyond(h));
        if (own == other || own == Labelling::none || other == Labelling::none) continue;
        const double kink =
            std::min(1.0, cost.ofKink(labelling.surfaceOf(own), labelling.surfaceOf(other), h) / cost.prices.kink);
        balances[own] += survey.length(h) * (kink - kinkedShare);
        kinked.emplace(own, other);
    }
    DisjointSets sets(count);
    for (const auto& [a, b] : kinked)
        if (balances[a] > 0 && balances[b] > 0) sets.unite(a, b);
    std::vector<Tiling> areas(count);
    for (int t = 0; t < survey.mesh.triangleCount(); ++t) {
        if (const int face = labelling.faceOf(t); face != Labelling::none && balances[face] > 0) {
            areas[sets.find(face)].triangles.push_back(t);
            areas[sets.find(face)].faces.insert(face);
        }
    }
    // A smaller group is more likely to be a warped face, or fillets that are barely resolved.
    constexpr size_t fewestTiles = 4;
    constexpr double leastShare = 0.2;
    std::erase_if(areas, [&](const Tiling& area) {
        return area.faces.size() < fewestTiles ||
               double(area.triangles.size()) < leastShare * survey.mesh.triangleCount();
    });
    return areas;
}

}  // namespace

void coverWithReliefs(const Cost& cost, Labelling& labelling, const TimeLimit& limit) {
    assignReliefs(
        cost,
        indicesWhere(cost.survey.mesh.triangleCount(), [&](int t) { return labelling.faceOf(t) == Labelling::none; }),
        labelling, limit);
    labelling.keep();
    for (const Tiling& area : tiledAreas(cost, labelling)) {
        const int before = labelling.faceCount();
        assignReliefs(cost, area.triangles, labelling, limit);
        // So many tiles follow a shape more closely than it is worth, which their cost does not show.
        const bool farFewer = 2 * (labelling.faceCount() - before) < std::ssize(area.faces);
        auto isCovered = [&](int t) { return labelling.faceOf(t) == Labelling::none || labelling.faceOf(t) >= before; };
        if (farFewer && 2 * std::ranges::count_if(area.triangles, isCovered) > std::ssize(area.triangles))
            labelling.keep();
        else
            labelling.keepIfCheaper();
    }
}

void patchUp(const Survey& survey, int region, const std::string& reason, Segmentation& segmentation) {
    const double stray = segmentation.tolerance;
    const Region old = segmentation.regions[region];
    std::vector<Relief> reliefs;
    Reliefs(survey, survey.mesh.points, {stray / 2, stray / 3, stray / 2, 2, true}).cover(old.triangles, {}, reliefs);
    for (Relief& relief : reliefs)
        segmentation.add(
            {relief.surface, std::move(relief.triangles), stray, true, old.note.empty() ? reason : old.note});
    std::erase_if(segmentation.regions[region].triangles, [&](int t) { return segmentation.regionOf[t] != region; });
}

}  // namespace brepair

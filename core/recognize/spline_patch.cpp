#include "core/recognize/spline_patch.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "core/geometry/bicubic.h"
#include "core/geometry/spline_fit.h"
#include "core/geometry/spline_surface.h"
#include "core/geometry/triangle.h"
#include "core/recognize/flatten.h"
#include "core/recognize/growth.h"

namespace brepair {
namespace {

/// Points between the vertices are guesses. They only keep the surface from swinging, unless a neighbour holds them.
constexpr double guessWeight = 4e-3;
constexpr double jointWeight = 0.15;
/// What is left at a joint is closed when the face is bent through its edges, so it counts for less than a miss.
constexpr double jointShare = 1.0 / 6;

/// A target before any fit. A guess has a second point, and the surface may pass anywhere between the two.
struct Given {
    Target target;
    Vec3 other = target.point;
};

class Targets {
public:
    Targets(const Survey& survey, std::span<const int> triangles, const SurfaceAt& surfaceAt)
        : survey_(survey),
          triangles_(triangles.begin(), triangles.end()),
          vertices_(survey.verticesOf(triangles)),
          surfaceAt_(surfaceAt) {
        std::ranges::sort(triangles_);
    }

    /// The vertices first. Empty if the triangles cannot be flattened.
    std::vector<Given> collect() {
        const std::vector<gp_XY> places = flatten(survey_, triangles_, vertices_);
        if (places.empty()) return {};
        estimateNormals();
        std::vector<Given> targets;
        for (size_t i = 0; i < places.size(); ++i) targets.push_back({{survey_.mesh.points[vertices_[i]], places[i]}});
        // Long edges need enough targets that no span of the finest fit is left free.
        double area = 0;
        for (const int t : triangles_) area += survey_.areas[t];
        const double spacing = std::sqrt(area / double(std::min<size_t>(triangles_.size() * 2, 300)));
        for (const int t : triangles_) {
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                if (!isBorder(h) && h > survey_.twins[h]) continue;
                const int a = indexIn(vertices_, survey_.mesh.from(h));
                const int b = indexIn(vertices_, survey_.mesh.to(h));
                const Surface* neighbour = neighbourAt(h);
                const int parts = std::clamp(int(survey_.length(h) / spacing), isBorder(h) ? 4 : 2, 24);
                for (int part = 1; part < parts; ++part) {
                    const double s = double(part) / parts;
                    const gp_XY uv = places[a] * (1 - s) + places[b] * s;
                    if (neighbour != nullptr) {
                        targets.push_back({{onNeighbour(*neighbour, h, s), uv, jointWeight}});
                        continue;
                    }
                    const auto [low, high] = overEdge(h, a, b, s);
                    targets.push_back({{low, uv, isBorder(h) ? 5 * guessWeight : guessWeight}, high});
                }
            }
        }
        return targets;
    }

    size_t vertexCount() const { return vertices_.size(); }

private:
    bool isBorder(int h) const { return !std::ranges::binary_search(triangles_, survey_.beyond(h)); }

    /// The surface beyond a border edge, if the two meet at so slight an angle that they may not cross.
    const Surface* neighbourAt(int h) const {
        if (!isBorder(h) || !survey_.isSmooth(h)) return nullptr;
        const Surface* neighbour = surfaceAt_(survey_.beyond(h));
        constexpr double clearAngle = 25 * degree;
        return neighbour != nullptr &&
                       angleBetween(footOn(*neighbour, survey_.start(h)).normal, survey_.normals[h / 3]) < clearAngle
                   ? neighbour
                   : nullptr;
    }

    /// By Max's weights, which are exact on a sphere, and by area.
    void estimateNormals() {
        for (auto& normals : normals_) normals.assign(vertices_.size(), {});
        for (const int t : triangles_) {
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                const double sides = survey_.length(h) * survey_.length(previousHalfEdge(h));
                const int vertex = indexIn(vertices_, survey_.mesh.from(h));
                normals_[0][vertex] += survey_.normals[t] * (survey_.areas[t] / (sides * sides + 1e-60));
                normals_[1][vertex] += survey_.normals[t] * survey_.areas[t];
            }
        }
        for (auto& normals : normals_)
            for (Vec3& normal : normals) normal = unit(normal);
    }

    /// On the cubic that leaves each end of an edge square to the normal there. The exporter kept the chords low, so
    /// the lower guess comes first: a high one may come from the small facets of a tighter curve beside a long edge.
    std::pair<Vec3, Vec3> overEdge(int h, int from, int to, double s) const {
        const Vec3 chord = survey_.end(h) - survey_.start(h);
        auto liftBy = [&](const std::vector<Vec3>& normals) {
            return (normals[to] * (s * dot(chord, normals[to])) -
                    normals[from] * ((1 - s) * dot(chord, normals[from]))) *
                   (s * (1 - s));
        };
        const auto [low, high] = std::minmax({liftBy(normals_[0]), liftBy(normals_[1])},
                                             [](const Vec3& a, const Vec3& b) { return norm(a) < norm(b); });
        auto lifted = [&](const Vec3& lift) {
            return survey_.start(h) + chord * s + lift * std::min(1.0, 1e-3 * survey_.size / (norm(lift) + 1e-30));
        };
        return {lifted(low), lifted(high)};
    }

    /// As far from the neighbour as the edge's own ends are, so that the targets do not contradict each other.
    Vec3 onNeighbour(const Surface& neighbour, int h, double s) const {
        const Vec3 point = alongBorder(h, s);
        const Foot foot = footOn(neighbour, point);
        const double kept =
            std::lerp(footOn(neighbour, survey_.start(h)).height, footOn(neighbour, survey_.end(h)).height, s);
        return point - foot.normal * (foot.height - kept);
    }

    /// On the polynomial through a border edge and those before and after it that carry it on.
    Vec3 alongBorder(int h, double s) const {
        int next = nextHalfEdge(h);
        while (!isBorder(next)) next = nextHalfEdge(survey_.twins[next]);
        int before = previousHalfEdge(h);
        while (!isBorder(before)) before = previousHalfEdge(survey_.twins[before]);
        const double length = survey_.length(h);
        auto carriesOn = [&](int g) {
            return neighbourAt(g) == neighbourAt(h) && survey_.length(g) > length / 3 &&
                   angleBetween(survey_.end(g) - survey_.start(g), survey_.end(h) - survey_.start(h)) < maxSmoothBend;
        };
        std::vector<std::pair<double, Vec3>> nodes{{0, survey_.start(h)}, {1, survey_.end(h)}};
        if (carriesOn(before)) nodes.emplace_back(-survey_.length(before) / length, survey_.start(before));
        if (carriesOn(next)) nodes.emplace_back(1 + survey_.length(next) / length, survey_.end(next));
        Vec3 point;
        for (const auto& [at, node] : nodes) {
            double factor = 1;
            for (const auto& other : nodes)
                if (other.first != at) factor *= (s - other.first) / (at - other.first);
            point += node * factor;
        }
        return point;
    }

    const Survey& survey_;
    std::vector<int> triangles_;
    std::vector<int> vertices_;
    const SurfaceAt& surfaceAt_;
    std::array<std::vector<Vec3>, 2> normals_;
};

/// A surface, and the targets with the parameters of their nearest points on it.
struct Fit {
    std::array<int, 2> spans{};
    gp_XY low, high;
    Handle(Geom_BSplineSurface) surface;
    std::vector<Target> targets;
    double miss = Box::huge;     ///< Of the vertices.
    double gap = Box::huge;      ///< Of the points on neighbours too.
    double squares = Box::huge;  ///< Weighted, of all targets.
};

/// One Gauss-Newton step towards the nearest point leaves a miss that is all but square to the surface, which the next
/// fit can take up smoothly.
Fit fitted(const std::vector<Target>& targets, const std::vector<Given>& given, std::array<int, 2> spans,
           const SplineLimits& limits) {
    const double room = limits.sag / 2 + 2 * limits.tolerance;
    Box box;
    for (const Target& target : targets) box.add(Vec3(target.uv.X(), target.uv.Y(), 0));
    const gp_XY extent(box.high.X() - box.low.X(), box.high.Y() - box.low.Y());
    // The edges are found later, and may lie a little outside.
    const gp_XY margin = extent * 0.04 + gp_XY(room, room);
    const gp_XY low = gp_XY(box.low.X(), box.low.Y()) - margin;
    const gp_XY high = gp_XY(box.high.X(), box.high.Y()) + margin;
    const double longestStep =
        0.03 * std::min(extent.X(), extent.Y());  // Longer ones, off a rough fit, tangle the map.
    Fit fit{spans, low, high, fitSpline(targets, low, high, spans), targets};
    if (fit.surface.IsNull()) return fit;
    fit.miss = fit.gap = fit.squares = 0;
    const Bicubic surface(*fit.surface);
    for (size_t i = 0; i < targets.size(); ++i) {
        Target& target = fit.targets[i];
        const auto [place, du, dv] = surface.at(target.uv);
        const Vec3 offset = target.point - place;
        const Vec3 normal = cross(du, dv);
        const double squared = normal.SquareModulus() + 1e-30;
        const gp_XY step = gp_XY(offset.Crossed(dv).Dot(normal), du.Crossed(offset).Dot(normal)) / squared;
        const bool near = step.Modulus() <= longestStep;
        if (near) target.uv += step;
        const double height = near ? std::abs(offset.Dot(normal)) / std::sqrt(squared) : offset.Modulus();
        fit.squares += target.weight * height * height;
        const double weight = given[i].target.weight;
        const Vec3 guess = nearestOnSegment(place, given[i].target.point, given[i].other);
        if (weight == 1) fit.miss = std::max(fit.miss, height);
        if (weight >= jointWeight) fit.gap = std::max(fit.gap, weight == 1 ? height : height * jointShare);
        // A guess is out by a fraction of the chord height; a surface that leaves it by more is swinging.
        const Vec3 away = normal * (dot(place - guess, normal) / squared);
        const double swing = (near ? norm(away) : distance(place, guess)) / (0.4 * limits.sag);
        if (swing > 1) fit.gap = std::max(fit.gap, swing * limits.tolerance);
        if (weight < jointWeight && near) {
            // A stiff fit guesses as well as the facets did, and a finer one would follow their errors.
            constexpr double harmless = 0.7;
            target.point = swing < harmless ? (target.point + guess + away) / 2 : guess;
            if (swing >= harmless) target.weight = std::min(3 * target.weight, jointWeight);
        }
        // The parameters are about as large as lengths. Where they shrink to nothing the surface folds.
        constexpr double leastArea = 0.05;
        if (squared < leastArea * leastArea) fit.gap = Box::huge;
    }
    return fit;
}

}  // namespace

std::optional<Region> fitSplinePatch(const Survey& survey, std::span<const int> triangles, const SplineLimits& limits,
                                     const SurfaceAt& surfaceAt) {
    Targets source(survey, triangles, surfaceAt);
    const std::vector<Given> given = source.collect();
    if (given.empty()) return {};
    std::vector<Target> targets(given.size());
    std::ranges::transform(given, targets.begin(), &Given::target);
    const int mostPoles = std::min(900, 100 + 3 * int(source.vertexCount()));
    Fit fit = fitted(targets, given, {1, 1}, limits);
    Fit kept = fit;  // More poles are worth their risk of ripples only for a clear gain.
    while (!fit.surface.IsNull() && fit.gap > limits.aim) {
        const auto [u, v] = fit.spans;
        auto finer = [](int spans) { return spans + 1 + spans * 2 / 3; };
        std::array<Fit, 2> trials;
        tbb::parallel_for(
            0, 2, [&, both = std::array{std::array{finer(u), v}, std::array{u, finer(v)}}, was = fit.spans](int k) {
                const std::array<int, 2>& spans = both[k];
                // A step that does nothing for the worst point must not starve the other direction for ever.
                if ((spans[0] + 3) * (spans[1] + 3) > mostPoles || spans[0] > 40 * was[1] || spans[1] > 12 * was[0])
                    return;
                trials[k] = fitted(fit.targets, given, spans, limits);
            });
        Fit& best = trials[int(trials[1].squares < trials[0].squares)];
        if (best.surface.IsNull()) break;
        fit = std::move(best);
        if (fit.gap < 0.7 * kept.gap || fit.gap <= limits.aim ||
            (kept.gap > limits.tolerance && fit.gap <= limits.tolerance))
            kept = fit;
    }
    fit = std::move(kept);
    if (fit.surface.IsNull() || !(fit.gap <= limits.tolerance)) return {};

    std::vector<gp_XY> landmarks;
    for (const Target& target : fit.targets) landmarks.push_back(target.uv);
    Region region{surfaceOf({fit.surface, fit.low, fit.high, std::move(landmarks)}),
                  {triangles.begin(), triangles.end()},
                  std::max(fit.miss, limits.aim)};
    if (!followsTriangles(survey, region.surface, triangles, limits)) return {};
    return region;
}

bool followsTriangles(const Survey& survey, const Surface& surface, std::span<const int> triangles,
                      const SplineLimits& limits) {
    return std::ranges::all_of(triangles, [&](int t) {
        const Foot foot = footOn(surface, survey.mesh.centroid(t));
        const double slack = survey.wobble(t, std::abs(foot.height) + limits.aim);
        return std::abs(foot.height) <= limits.sag && sagOf(survey, surface, t) <= limits.deviation &&
               angleBetween(foot.normal, survey.normals[t]) <= 50 * degree + slack;
    });
}

}  // namespace brepair

#include "core/repair/curved_patch.h"

#include <algorithm>
#include <set>

#include "core/geometry/linear.h"
#include "core/geometry/quantile.h"
#include "core/geometry/surface_fit.h"

namespace brepair::repairing {
namespace {

/// Heights over the mean plane of a patch, as a quadratic function.
struct Paraboloid {
    Vec3 origin, up;
    double unitLength = 1;
    LeastSquares::Row factors{};

    LeastSquares::Row termsAt(const Vec3& point) const {
        const double x = dot(point - origin, perpendicular(up)) / unitLength;
        const double y = dot(point - origin, cross(up, perpendicular(up))) / unitLength;
        return {1, x, y, x * x, x * y, y * y};
    }

    /// How far a point is above it.
    double missAt(const Vec3& point) const {
        const LeastSquares::Row terms = termsAt(point);
        double miss = dot(point - origin, up);
        for (size_t i = 0; i < terms.size(); ++i) miss -= factors[i] * terms[i];
        return miss;
    }

    /// \returns the root mean square of the misses.
    double fitTo(std::span<const Vec3> points) {
        LeastSquares system(6);
        for (const Vec3& point : points) system.add(termsAt(point), dot(point - origin, up));
        factors = system.solve();
        double squares = 0;
        for (const Vec3& point : points) squares += std::pow(missAt(point), 2);
        return std::sqrt(squares / double(points.size()));
    }
};

class Curver {
public:
    Curver(Editor& editor, std::vector<int> patch, const Precision& precision)
        : editor_(editor), surface_(editor.surface()), precision_(precision), patch_(std::move(patch)) {}

    void run() {
        constexpr size_t fewestTriangles = 10;
        if (patch_.size() < fewestTriangles || !fitSurroundings()) return;
        source_ = surface_.facets[patch_.front()].source;
        // Each round halves the long edges.
        constexpr int mostRounds = 16;
        for (int round = 0; round < mostRounds && (round == 0 || splitLongEdges()); ++round) flipToDelaunay();
    }

private:
    double longestEdgeOf(int t) const {
        return std::max({surface_.length(3 * t), surface_.length(3 * t + 1), surface_.length(3 * t + 2)});
    }

    /// Whether the patch is far coarser than its surroundings, and they clearly bend over it.
    bool fitSurroundings() {
        constexpr double leastCoarseness = 3;   // A few lost facets are as coarse as those that are left.
        constexpr double steepest = 0.5;        // The cosine of 60°.
        constexpr double mostMissShare = 0.15;  // Of the rise.
        constexpr double mostEdgesAcross = 30;
        std::set<int> vertices;
        Vec3 area;
        double longest = 0;
        for (const int t : patch_) {
            vertices.insert(surface_.mesh.triangles[t].begin(), surface_.mesh.triangles[t].end());
            area += surface_.mesh.areaVector(t);
            longest = std::max(longest, longestEdgeOf(t));
        }
        for (const int v : vertices) rim_.push_back(surface_.mesh.points[v]);
        if (maxDistance(fitPlane(rim_, area), rim_) <= precision_.leastTolerance()) return false;
        paraboloid_ = {centroidOf(rim_), unit(area), std::sqrt(norm(area))};

        std::vector<double> lengths;
        for (const int t : ringsAround(vertices)) {
            if (dot(unit(surface_.mesh.areaVector(t)), paraboloid_.up) < steepest) return false;
            lengths.push_back(longestEdgeOf(t));
        }
        if (lengths.empty() || longest < leastCoarseness * quantile(lengths, 0.5)) return false;
        spacing_ = std::max(quantile(lengths, 0.5), longest / mostEdgesAcross);

        std::vector<Vec3> around;
        around.reserve(vertices.size());
        for (const int v : vertices) around.push_back(surface_.mesh.points[v]);
        const double miss = paraboloid_.fitTo(around);
        double rise = 0;
        for (const int t : patch_) rise = std::max(rise, std::abs(paraboloid_.missAt(surface_.mesh.centroid(t))));
        return miss < mostMissShare * rise;
    }

    /// \param vertices gains those of the rings.
    std::set<int> ringsAround(std::set<int>& vertices) const {
        constexpr int rings = 3;
        std::set<int> triangles;
        for (int ring = 0; ring < rings; ++ring) {
            for (const int v : vertices)
                for (const int h : editor_.star(v))
                    if (surface_.facets[h / 3].source >= 0) triangles.insert(h / 3);
            for (const int t : triangles)
                vertices.insert(surface_.mesh.triangles[t].begin(), surface_.mesh.triangles[t].end());
        }
        return triangles;
    }

    bool isInner(int h) const {
        return surface_.twins[h] >= 0 && surface_.facets[surface_.beyond(h)].source == source_;
    }

    /// Onto the paraboloid, and as far off it as the rim is nearby (Shepard 1968).
    Vec3 lifted(const Vec3& point) const {
        double sum = 0;
        double weights = 0;
        for (const Vec3& known : rim_) {
            const double weight = 1 / (across(known - point, paraboloid_.up).SquareModulus() + 1e-30);
            sum += weight * paraboloid_.missAt(known);
            weights += weight;
        }
        return precision_.rounded(point + paraboloid_.up * (sum / weights - paraboloid_.missAt(point)));
    }

    bool splitLongEdges() {
        const int before = surface_.mesh.triangleCount();
        for (const int t : patch_) {
            int h = 3 * t;
            for (const int other : {3 * t + 1, 3 * t + 2})
                if (surface_.length(other) > surface_.length(h)) h = other;
            if (isInner(h) && surface_.length(h) > 1.5 * spacing_)
                editor_.split(h, lifted((surface_.start(h) + surface_.end(h)) / 2));
        }
        for (int t = before; t < surface_.mesh.triangleCount(); ++t) patch_.push_back(t);
        return surface_.mesh.triangleCount() > before;
    }

    /// As seen from above. Both triangles of a flip must face up, so that none folds.
    bool isWorthFlipping(int h) const {
        const Vec3& a = surface_.start(h);
        const Vec3& b = surface_.end(h);
        const Vec3& c = surface_.mesh.points[surface_.apex(h)];
        const Vec3& d = surface_.mesh.points[surface_.apex(surface_.twins[h])];
        const Vec3& up = paraboloid_.up;
        auto angleAt = [&](const Vec3& apex) { return angleBetween(across(a - apex, up), across(b - apex, up)); };
        return angleAt(c) + angleAt(d) > pi + degree && dot(cross(d - a, c - a), up) > 0 &&
               dot(cross(c - b, d - b), up) > 0;
    }

    void flipToDelaunay() {
        for (size_t pass = 0, flips = 1; flips > 0 && pass < rim_.size(); ++pass) {
            flips = 0;
            for (const int t : patch_) {
                for (int h = 3 * t; h < 3 * t + 3; ++h) {
                    if (!isInner(h) || !isWorthFlipping(h) || !editor_.canFlip(h)) continue;
                    editor_.flip(h);
                    ++flips;
                }
            }
        }
    }

    Editor& editor_;
    const LinkedMesh& surface_;
    const Precision& precision_;
    std::vector<int> patch_;
    int source_ = 0;
    std::vector<Vec3> rim_;
    Paraboloid paraboloid_;
    double spacing_ = 0;  ///< The length of the edges that the patch is to have.
};

}  // namespace

void curvePatch(Editor& editor, std::vector<int> patch, const Precision& precision) {
    Curver(editor, std::move(patch), precision).run();
}

}  // namespace brepair::repairing

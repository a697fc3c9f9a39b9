#include "core/mesh/charts.h"

#include <numeric>

#include "core/geometry/parallel.h"
#include "core/mesh/shadow.h"

namespace brepair {
namespace {

/// A chart that overlaps itself is tried again in pieces of this many triangles.
constexpr int secondTrySize = 512;
/// Triangles that are in no chart are tested against each other, so their clusters are small.
constexpr int looseClusterSize = 4;

/// Bit 2 k of `all` is set if a triangle is seen from the far end of axis k, and bit 2 k + 1 if from the near end.
struct Views {
    uint8_t all : 6;
    uint8_t bestAxis : 2;
};

Views viewsOf(const Mesh& mesh, int t) {
    // Less than the 0.57 that each normal has along some axis, so that the border of a chart is not frayed by noise.
    constexpr double leastCosine = 0.3;
    constexpr double certainSine = 1e-14;
    const Vec3 first = mesh.corner(t, 1) - mesh.corner(t, 0);
    const Vec3 second = mesh.corner(t, 2) - mesh.corner(t, 0);
    const Vec3 normal = cross(first, second);
    const double least = std::max(leastCosine * leastCosine * dot(normal, normal),
                                  certainSine * certainSine * dot(first, first) * dot(second, second));
    int all = 0;
    int best = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const double share = coordinate(normal, axis);
        all |= int(share * share > least) << (2 * axis + int(share < 0));
        best = std::abs(share) > std::abs(coordinate(normal, best)) ? axis : best;
    }
    return {uint8_t(all), uint8_t(best)};
}

/// Makes the atlas of a range of a mesh's triangles.
class Surveyor {
public:
    Surveyor(const Mesh& mesh, std::span<const int> twins, int first, int end)
        : mesh_(mesh), twins_(twins), first_(first), views_(end - first), charts_(end - first, unclaimed) {
        atlas_.triangles.reserve(end - first);
        for (int t = first; t < end; ++t) {
            if (mesh.triangles[t][0] < 0) charts_[t - first] = loose;
            if (mesh.triangles[t][0] >= 0) views_[t - first] = viewsOf(mesh, t);
        }
    }

    Atlas survey() && {
        std::vector<int> left(charts_.size());
        std::iota(left.begin(), left.end(), first_);
        for (const int size : {int(left.size()), secondTrySize}) {
            std::vector<int> failed;
            for (const int seed : left)
                if (chartOf(seed) == unclaimed) tryChart(seed, size, failed);
            left = std::move(failed);
            for (const int t : left) chartOf(t) = unclaimed;
        }
        for (const int seed : left)
            if (chartOf(seed) == unclaimed) growCluster(seed, loose, 0, looseClusterSize);
        return std::move(atlas_);
    }

private:
    static constexpr int loose = -1;
    static constexpr int unclaimed = -2;

    int& chartOf(int t) { return charts_[t - first_]; }

    /// The triangle beyond a half-edge; -1 if there is none in the range.
    int beyond(int h) const {
        const int t = twins_[h] / 3;
        return twins_[h] >= 0 && size_t(t - first_) < charts_.size() ? t : -1;
    }

    bool isFree(int t, int view) {
        return t >= 0 && chartOf(t) == unclaimed && (views_[t - first_].all & view) == view;
    }

    /// Adds to `rim_` the half-edges at which it stops.
    void growCluster(int seed, int chart, int view, int size) {
        std::vector<int>& members = atlas_.triangles;
        const int first = int(members.size());
        members.push_back(seed);
        chartOf(seed) = chart;
        for (size_t i = first; i < members.size(); ++i) {
            for (int h = 3 * members[i]; h < 3 * members[i] + 3; ++h) {
                const int t = beyond(h);
                if (t >= 0 && chartOf(t) == chart) continue;
                if (int(members.size()) - first < size && isFree(t, view)) {
                    chartOf(t) = chart;
                    members.push_back(t);
                } else {
                    rim_.push_back(h);
                }
            }
        }
        atlas_.clusters.push_back({first, int(members.size()) - first, chart});
    }

    void tryChart(int seed, int size, std::vector<int>& failed) {
        const size_t triangles = atlas_.triangles.size();
        const size_t clusters = atlas_.clusters.size();
        const int axis = views_[seed - first_].bestAxis;
        const int view = views_[seed - first_].all & (3 << (2 * axis));
        rim_.clear();
        if (view == 0) return growCluster(seed, loose, 0, 1);
        const int chart = seed;
        growCluster(seed, chart, view, Atlas::largestCluster);
        for (size_t i = 0; i < rim_.size() && int(atlas_.triangles.size() - triangles) < size; ++i)
            if (const int t = beyond(rim_[i]); isFree(t, view)) growCluster(t, chart, view, Atlas::largestCluster);
        std::erase_if(rim_, [&](int h) { return beyond(h) >= 0 && chartOf(beyond(h)) == chart; });

        const int count = int(atlas_.triangles.size() - triangles);
        if (count == 1 || castsSingleShadow(mesh_, rim_, axis, view == 2 << (2 * axis), count)) return;
        failed.insert(failed.end(), atlas_.triangles.begin() + long(triangles), atlas_.triangles.end());
        atlas_.triangles.resize(triangles);
        atlas_.clusters.resize(clusters);
    }

    const Mesh& mesh_;
    std::span<const int> twins_;
    int first_;
    std::vector<Views> views_;
    std::vector<int> charts_;  ///< For each triangle of the range, the seed of its chart.
    std::vector<int> rim_;
    Atlas atlas_;
};

}  // namespace

Atlas atlasOf(const Mesh& mesh, std::span<const int> twins) {
    // The repair keeps its triangles in the order of x, so each range is a slab. More slabs would make more borders.
    const int slabs = mesh.triangleCount() > 4 * stepsPerBlock ? 4 : 1;
    auto startOf = [&](int slab) { return int(int64_t(mesh.triangleCount()) * slab / slabs); };
    std::vector<Atlas> parts(slabs);
    tbb::parallel_for(
        0, slabs, [&](int slab) { parts[slab] = Surveyor(mesh, twins, startOf(slab), startOf(slab + 1)).survey(); });
    Atlas atlas;
    atlas.triangles.reserve(mesh.triangles.size());
    for (const Atlas& part : parts) {
        for (const auto [first, count, chart] : part.clusters)
            atlas.clusters.push_back({int(atlas.triangles.size()) + first, count, chart});
        atlas.triangles.insert(atlas.triangles.end(), part.triangles.begin(), part.triangles.end());
    }
    return atlas;
}

}  // namespace brepair

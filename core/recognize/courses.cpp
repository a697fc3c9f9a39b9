#include "core/recognize/courses.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/geometry/linear.h"
#include "core/recognize/cost.h"

namespace brepair {
namespace {

/// How far a border may be from where the triangles have it, in blurs. The corner of a sharp wedge is that far out.
constexpr double reach = 3;

/// Takes the zigzag out of a polygon. The ends of an open one stay.
void smoothen(std::vector<Vec3>& points, bool loop, int steps) {
    const size_t last = points.size() - 1;
    for (int step = 0; step < steps; ++step) {
        const std::vector<Vec3> was = points;
        for (size_t i = loop ? 0 : 1; i < last; ++i)
            points[i] = was[i] / 2 + (was[i == 0 ? last - 1 : i - 1] + was[i + 1]) / 4;
        if (loop) points[last] = points[0];
    }
}

std::vector<double> lengthsAlong(const std::vector<Vec3>& points) {
    std::vector<double> lengths{0};
    for (size_t i = 1; i < points.size(); ++i) lengths.push_back(lengths.back() + distance(points[i - 1], points[i]));
    return lengths;
}

}  // namespace

std::vector<Vec3> faired(const std::vector<Vec3>& polygon, bool loop, double spacing) {
    constexpr int fewest = 4;
    const std::vector<double> lengths = lengthsAlong(polygon);
    const int count = std::max(int(lengths.back() / spacing), loop ? 3 * fewest : fewest);
    std::vector<Vec3> points{polygon.front()};
    for (int i = 1; i < count; ++i) {
        const double length = lengths.back() * i / count;
        const size_t next = std::ranges::upper_bound(lengths, length) - lengths.begin();
        const double share = (length - lengths[next - 1]) / (lengths[next] - lengths[next - 1]);
        points.push_back(polygon[next - 1] * (1 - share) + polygon[next] * share);
    }
    points.push_back(polygon.back());
    smoothen(points, loop, 3);
    return points;
}

Courses::Courses(const Mesh& mesh, std::vector<Chain> chains, std::span<const Region> regions, const ErrorModel& errors,
                 const Restrained& restrained)
    : chains_(std::move(chains)), regions_(regions), errors_(errors) {
    std::map<int, std::vector<int>> chainsAt;
    for (int c = 0; c < int(chains_.size()); ++c) {
        const Chain& chain = chains_[c];
        std::vector<Vec3>& points = smooth_.emplace_back();
        for (const int v : chain.vertices) points.push_back(mesh.points[v]);
        // A small loop would shrink to nothing.
        const int count = int(points.size());
        if (chain.right >= 0) smoothen(points, chain.loop, std::min(6, count * count / 60 + 1));
        meetings_.push_back(meetingOf(c, restrained));
        if (chain.loop) continue;
        chainsAt[chain.vertices.front()].push_back(c);
        chainsAt[chain.vertices.back()].push_back(c);
    }
    for (const auto& [vertex, own] : chainsAt) junctions_[vertex] = place(own, mesh.points[vertex]);
}

const Surface* Courses::surfaceOf(int region) const {
    return region < 0 || regions_[region].faceted ? nullptr : &regions_[region].surface;
}

Courses::Meeting Courses::meetingOf(int chain, const Restrained& restrained) const {
    const Surface* left = surfaceOf(chains_[chain].left);
    const Surface* right = surfaceOf(chains_[chain].right);
    if (left == nullptr || right == nullptr || restrained.contains({chains_[chain].left, chains_[chain].right}))
        return Meeting::Passing;
    constexpr double most = 0.8;
    const bool free = left->spline || right->spline;
    double touching = 0;
    double crossing = 0;
    for (const Vec3& point : smooth_[chain]) {
        const Encounter met = encounterOf(*left, *right, point);
        const double room = met.gap < errors_.noise ? 3 * reach : reach;
        touching += int(!free && met.gapAtTouch < errors_.noise && distance(met.touch, point) < room * errors_.grain);
        crossing += int(met.crossing < reach * errors_.grain && met.angle > (free ? 4 : 1) * Encounter::leastCrossing);
    }
    const double needed = most * double(smooth_[chain].size());
    return touching >= needed ? Meeting::Touching : crossing >= needed ? Meeting::Crossing : Meeting::Passing;
}

/// By least squares: on all the surfaces, on the lines where some touch, and as near to the start as it takes to stay
/// within reach.
Vec3 Courses::place(std::span<const int> chains, const Vec3& start) const {
    constexpr int steps = 4;
    std::set<int> regions;
    bool passing = false;
    bool touching = false;
    for (const int c : chains) {
        regions.insert({chains_[c].left, chains_[c].right});
        passing |= meetings_[c] == Meeting::Passing;
        touching |= meetings_[c] == Meeting::Touching;
    }
    for (const double stiffness : {1e-6, 1e-2, 0.1, 1.0}) {
        if (passing && stiffness < 0.01) continue;
        Vec3 point = start;
        for (int step = 0; step < steps; ++step) {
            LeastSquares system(3);
            auto ask = [&](const Vec3& way, double move, double weight) {
                system.add({way.X(), way.Y(), way.Z()}, move, weight);
            };
            for (const int region : regions)
                if (const Surface* surface = surfaceOf(region)) {
                    const Foot foot = footOn(*surface, point);
                    ask(foot.normal, -foot.height, 1);
                }
            for (const int c : chains) {
                if (meetings_[c] != Meeting::Touching) continue;
                const Vec3 move =
                    encounterOf(*surfaceOf(chains_[c].left), *surfaceOf(chains_[c].right), point).touch - point;
                ask(unit(move), norm(move), 0.3);
            }
            for (const Vec3& way : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)})
                ask(way, stiffness < 1 && !passing && !touching ? dot(start - point, way) : 0,
                    std::max(stiffness, touching ? 1e-2 : 0));
            const auto move = system.solve(0);
            point += Vec3(move[0], move[1], move[2]);
        }
        if (distance(point, start) <=
            (touching ? 3 * reach * errors_.grain
                      : (passing && chains.size() == 1 ? 0.5 : 1) * (2.5 * errors_.blur + errors_.grain / 2)))
            return point;
    }

    return start;
}

std::vector<Vec3> Courses::pointsOf(int chain) const {
    std::vector<Vec3> points = smooth_[chain];
    const Chain& own = chains_[chain];
    const size_t last = points.size() - 1;
    auto project = [&] {
        for (size_t i = own.loop ? 0 : 1; i < last; ++i) points[i] = place({&chain, 1}, points[i]);
        if (own.loop) points[last] = points[0];
    };
    if (own.right < 0) {
        if (own.loop) return points;
        points.front() = junctions_.at(own.vertices.front());
        points.back() = junctions_.at(own.vertices.back());
        return points;
    }
    if (!own.loop) {
        // The points near a junction go with it, so that it passes none.
        const std::vector<double> lengths = lengthsAlong(points);
        const std::array moves{junctions_.at(own.vertices.front()) - points.front(),
                               junctions_.at(own.vertices.back()) - points.back()};
        for (size_t end = 0; end < 2; ++end) {
            const double span = std::min(lengths.back(), 3 * (norm(moves[end]) + errors_.grain));
            for (size_t i = 0; i <= last; ++i)
                points[i] +=
                    moves[end] * std::max(0.0, 1 - (end == 0 ? lengths[i] : lengths.back() - lengths[i]) / span);
        }
    }
    project();
    const int count = int(points.size());
    smoothen(points, own.loop, std::min(meetings_[chain] == Meeting::Passing ? 12 : 3, count * count / 60 + 1));
    project();
    return points;
}

bool Courses::isVoid(int chain) const {
    const Chain& own = chains_[chain];
    if (own.vertices.front() == own.vertices.back() || lengthsAlong(smooth_[chain]).back() > 2 * reach * errors_.grain)
        return false;
    const Vec3 chord = junctions_.at(own.vertices.back()) - junctions_.at(own.vertices.front());
    Vec3 way = unit(smooth_[chain].back() - smooth_[chain].front());
    if (meetings_[chain] == Meeting::Crossing) {
        const Vec3 middle = (smooth_[chain].back() + smooth_[chain].front()) / 2;
        const Vec3 along =
            unit(cross(footOn(*surfaceOf(own.left), middle).normal, footOn(*surfaceOf(own.right), middle).normal));
        way = dot(along, way) < 0 ? along.Reversed() : along;
    }
    return dot(chord, way) < errors_.grain / 2;
}

}  // namespace brepair

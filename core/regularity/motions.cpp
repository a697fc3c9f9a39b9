#include "core/regularity/motions.h"

#include <algorithm>
#include <numeric>

namespace brepair::regular {
namespace {

using enum SurfaceKind;

/// The centroids of two like faces differ with their facets, by this share of the part's size, whatever the noise.
constexpr double facetShare = 2e-3;
constexpr double widestTurn = 5 * degree;
/// Axes are worked out from so many of the best-known bearings.
constexpr int mostBearings = 64;

using Frame = std::array<Vec3, 3>;

Frame frameOf(const Vec3& first, const Vec3& second, double hand) {
    const Vec3 aside = unit(across(second, unit(first)));
    return {unit(first), aside, cross(unit(first), aside) * hand};
}

/// The reflection, or the turn by a whole part of a circle, that takes one frame to another.
std::optional<Suggestion> motionBetween(const Frame& from, const Frame& to, double hand) {
    double trace = 0;
    Vec3 spin;  // The axis, times twice the sine.
    for (int i = 0; i < 3; ++i) {
        trace += dot(from[i], to[i]);
        spin += cross(from[i], to[i]);
    }
    const double angle = std::atan2(norm(spin), hand * trace - 1);
    // A reflection is a half turn, and an inversion through the centre.
    if (angle > pi - widestTurn) {
        Vec3 axis;
        for (int i = 0; i < 3; ++i)
            if (const Vec3 kept = from[i] + to[i] * hand; norm(kept) > norm(axis)) axis = kept;
        return Suggestion{{hand > 0 ? 2 : 0}, unit(axis)};
    }
    if (hand < 0 || angle < 2 * pi / (Motion::highestOrder + 0.5)) return {};
    const int order = int(std::lround(2 * pi / angle));
    if (std::abs(angle - 2 * pi / order) > widestTurn) return {};
    return Suggestion{{order}, unit(spin)};
}

}  // namespace

MotionSearch::MotionSearch(const Scene& scene)
    : scene_(scene), slack_(2 * scene.gate * scene.noise), reach_(slack_ + facetShare * scene.size) {
    std::vector<Box> boxes;
    for (const Layout::Patch& patch : scene.layout->patches) {
        boxes.push_back({patch.middle, patch.middle});
        centre_ += patch.middle / double(scene.patchCount());
    }
    tree_ = BoxTree(boxes);
}

bool MotionSearch::areAlike(int a, int b) const {
    const Surface& first = scene_.surfaces[a];
    const Surface& second = scene_.surfaces[b];
    return first.kind == second.kind && first.hollow == second.hollow &&
           (first.kind == Cone || std::abs(first.radius - second.radius) <= slack_);
}

BoxTree::Nearest MotionSearch::nearestImage(int patch, Motion motion, const Vec3& axis) const {
    const Vec3 place = centre_ + motion.direction(armOf(patch), axis);
    const Vec3 turned = motion.direction(scene_.surfaces[patch].axis, axis);
    return tree_.nearest(place, [&](int other) {
        const Surface& s = scene_.surfaces[other];
        const double agreement = s.kind == Plane ? dot(s.axis, turned)
                                 : s.hasAxis()   ? std::abs(dot(s.axis, turned))
                                                 : 1;
        const bool alike = areAlike(patch, other) && agreement > std::cos(widestTurn);
        return squaredDistance(place, scene_.layout->patches[other].middle) + (alike ? 0 : 2 * reach_ * reach_);
    });
}

std::vector<int> MotionSearch::imagesUnder(Motion motion, const Vec3& axis) const {
    std::vector<int> images;
    for (int patch = 0; patch < scene_.patchCount(); ++patch) {
        const BoxTree::Nearest nearest = nearestImage(patch, motion, axis);
        if (!(nearest.squaredDistance <= reach_ * reach_)) return {};
        images.push_back(nearest.index);
    }
    return images;
}

std::vector<int> MotionSearch::likesOf(int patch) const {
    std::vector<int> likes;
    for (int other = 0; other < scene_.patchCount(); ++other)
        if (areAlike(patch, other) && std::abs(norm(armOf(patch)) - norm(armOf(other))) <= reach_)
            likes.push_back(other);
    return likes;
}

/// Of the patches with much leverage on a motion, that with the fewest likes.
std::optional<int> MotionSearch::anchor(const std::function<double(const Vec3&)>& leverage) const {
    constexpr size_t mostTried = 64;
    constexpr double leastReaches = 5;
    std::vector<int> patches(scene_.patchCount());
    std::iota(patches.begin(), patches.end(), 0);
    std::ranges::stable_sort(patches, std::greater(), [&](int patch) { return leverage(armOf(patch)); });
    const double least = std::max(leverage(armOf(patches.front())) / 2, leastReaches * reach_);
    patches.resize(std::min(patches.size(), mostTried));
    std::erase_if(patches, [&](int patch) { return leverage(armOf(patch)) < least; });
    if (patches.empty()) return {};
    return std::ranges::min(patches, {}, [&](int patch) { return likesOf(patch).size(); });
}

std::vector<Suggestion> MotionSearch::suggestions() const {
    // No finite group of motions that is looked for has more; a part with more likes is a sphere of facets.
    constexpr size_t mostLikes = 120;
    const auto first = anchor([](const Vec3& arm) { return norm(arm); });
    if (!first) return {};
    const auto second = anchor([&](const Vec3& arm) { return norm(across(arm, unit(armOf(*first)))); });
    if (!second) return {};
    const std::array likes{likesOf(*first), likesOf(*second)};
    if (std::max(likes[0].size(), likes[1].size()) > mostLikes) return {};
    const Frame from = frameOf(armOf(*first), armOf(*second), 1);
    const double span = distance(armOf(*first), armOf(*second));
    std::vector<Suggestion> found;
    for (const int a : likes[0]) {
        for (const int b : likes[1]) {
            if (std::abs(distance(armOf(a), armOf(b)) - span) > 2 * reach_) continue;
            for (const double hand : {1.0, -1.0})
                if (const auto motion = motionBetween(from, frameOf(armOf(a), armOf(b), hand), hand))
                    found.push_back(*motion);
        }
    }
    std::ranges::stable_sort(found, {},
                             [](const Suggestion& s) { return s.motion.order == 0 ? -2.5 : -s.motion.order; });
    return found;
}

std::optional<Arrow> MotionSearch::arrowAlong(const Vec3& direction) const {
    std::optional<Arrow> nearest;
    double best = std::cos(widestTurn / 2);
    for (int b = 0; b < int(scene_.bearings.size()); ++b) {
        const double cosine = dot(scene_.directionOf(b), direction);
        if (std::abs(cosine) <= best) continue;
        best = std::abs(cosine);
        nearest = Arrow{b, cosine < 0 ? -1.0 : 1.0};
    }
    return nearest;
}

std::optional<Heading> MotionSearch::headingFor(const Suggestion& suggestion) const {
    constexpr double leastSine = 0.2;  // Directions that differ by less fix an axis badly.
    const Motion motion = suggestion.motion;
    const Vec3& axis = suggestion.axis;
    if (const auto own = arrowAlong(axis)) return along(scene_, own->bearing);
    std::optional<int> square;
    for (int b = 0; b < std::min(int(scene_.bearings.size()), mostBearings); ++b) {
        const Vec3& direction = scene_.directionOf(b);
        const double cosine = std::abs(dot(direction, axis));
        if (cosine < widestTurn / 2) {
            if (square && norm(cross(scene_.directionOf(*square), direction)) > leastSine)
                return squareTo(scene_, *square, b);
            square = square.value_or(b);
        }
        if (cosine < leastSine || norm(cross(direction, axis)) < leastSine) continue;
        const Vec3 turned = motion.direction(direction, axis);
        const auto image = arrowAlong(turned);
        if (!image) return {};
        if (motion.order == 0) return bisecting(scene_, {b, -1}, *image);
        if (motion.order == 2) return bisecting(scene_, {b}, *image);
        const auto next = arrowAlong(motion.direction(turned, axis));
        return next ? std::optional(axisThrough(scene_, {Arrow{b}, *image, *next})) : std::nullopt;
    }
    return headingFromPlaces(suggestion);
}

/// Where all directions are one, as on a disc with holes, the two axes that change places over the longest way.
std::optional<Heading> MotionSearch::headingFromPlaces(const Suggestion& suggestion) const {
    const auto& [motion, axis] = suggestion;
    if (motion.order > 2) return {};
    std::vector<int> pair;
    double longest = reach_;
    for (int patch = 0; patch < scene_.patchCount(); ++patch) {
        const Surface& own = scene_.surfaces[patch];
        if (!scene_.active[patch] || !own.hasAxis() || std::abs(dot(own.axis, axis)) > widestTurn) continue;
        const int image = nearestImage(patch, motion, axis).index;
        const double way = norm(across(scene_.surfaces[image].origin - own.origin, own.axis));
        if (way <= longest || !scene_.active[image] || !areAlike(patch, image)) continue;
        longest = way;
        pair = {patch, image};
    }
    if (pair.empty()) return {};
    return headingOf(scene_, std::move(pair), [mirrored = motion.order == 0](Operands s) {
        const Vec3 way = unit(across(s[1].origin - s[0].origin, s[0].axis));
        return mirrored ? way : cross(s[0].axis, way);
    });
}

}  // namespace brepair::regular

#include "core/regularity/cones.h"

#include <algorithm>

namespace brepair::regular {
namespace {

/// Only so many of the best-known bearings are searched, and so many serve as axes.
constexpr size_t mostSearched = 96;
constexpr int mostAxes = 32;
/// Like faces are known alike, and so are listed near each other. A cone is seeded from three within this many places,
/// in place of all triples.
constexpr size_t seedWindow = 8;
/// A cone nearer than this to a line or a plane is one of those.
constexpr double flattest = 3 * degree;
/// A cone is believed if all the searching would turn up one as good by chance no more often than this.
constexpr double mostByChance = 0.05;

/// A cone that was tried: about the bearing `axis`, or through the three `seeds`.
struct Trial {
    int axis = Layout::none;
    std::array<Arrow, 3> seeds;
    std::vector<int> members;
    double chance = 1;  ///< That arbitrary directions would fit it as well.
};

class Search {
public:
    Search(const Scene& scene, std::vector<int> bearings) : scene_(scene), bearings_(std::move(bearings)) {
        if (bearings_.size() > mostSearched) bearings_.resize(mostSearched);
        spreads_.resize(scene.bearings.size());
        for (const int b : bearings_) measure(b);
        for (int axis = 0; axis < std::min(int(scene.bearings.size()), mostAxes); ++axis) {
            if (spreads_[axis] == 0) measure(axis);
            for (const int b : bearings_) tryAbout(axis, b);
        }
        for (size_t i = 0; i < bearings_.size(); ++i)
            for (size_t j = i + 1; j < std::min(i + seedWindow, bearings_.size()); ++j)
                for (size_t k = j + 1; k < std::min(i + seedWindow, bearings_.size()); ++k)
                    for (const int flips : {0, 1, 2, 3})
                        tryThrough({Arrow{bearings_[i]}, Arrow{bearings_[j], (flips & 1) != 0 ? -1.0 : 1.0},
                                    Arrow{bearings_[k], (flips & 2) != 0 ? -1.0 : 1.0}});
    }

    std::vector<DirectionRing> rings() {
        // An axis that a face has needs no explaining, so it goes before a free one with the same members.
        std::ranges::stable_sort(trials_, {}, [](const Trial& trial) {
            return std::tuple(-std::ssize(trial.members), trial.axis == Layout::none, trial.chance);
        });
        std::vector<DirectionRing> found;
        std::vector<bool> taken(scene_.bearings.size());
        for (Trial& trial : trials_) {
            if (trial.chance * tried_ > mostByChance ||
                std::ranges::any_of(trial.members, [&](int b) { return bool(taken[b]); }))
                continue;
            for (const int b : trial.members) taken[b] = true;
            makeSet(trial.members);
            found.push_back({trial.axis != Layout::none ? along(scene_, trial.axis) : axisThrough(scene_, trial.seeds),
                             std::move(trial.members)});
        }
        return found;
    }

private:
    bool areNear(int a, int b) const {
        return std::abs(dot(scene_.directionOf(a), scene_.directionOf(b))) > std::cos(flattest);
    }

    void measure(int bearing) {
        const Vec3 u = perpendicular(scene_.directionOf(bearing));
        for (const Vec3& way : {u, cross(scene_.directionOf(bearing), u)}) {
            const Quantity lean{{scene_.leaderOf(bearing)}, [&](Operands s) { return dot(s[0].axis, way); }, true};
            spreads_[bearing] = std::max(spreads_[bearing], scene_.blurred(scene_.read(lean), true));
        }
    }

    /// Adds the bearings that lean from `axis` as the first member does, and keeps the trial if there are `least`.
    /// \param varianceAt of the cone itself, where it passes a direction.
    template <class Variance>
    void gather(Trial trial, const Vec3& axis, size_t least, const Variance& varianceAt) {
        const double cosine = std::abs(dot(axis, scene_.directionOf(trial.members.front())));
        if (cosine < std::sin(flattest) || cosine > std::cos(flattest)) return;
        ++tried_;
        const double sine = std::sqrt(1 - cosine * cosine);
        for (const int b : bearings_) {
            const double miss = std::abs(std::abs(dot(axis, scene_.directionOf(b))) - cosine) / sine;
            // Two directions that are all but parallel lie on any cone together.
            auto isLike = [&](int member) { return areNear(member, b); };
            if (miss > flattest || std::ranges::any_of(trial.members, isLike)) continue;
            const double spread = std::sqrt(spreads_[b] * spreads_[b] + varianceAt(scene_.directionOf(b)));
            const double chance = double(bearings_.size() - trial.members.size()) * 2 * std::max(spread, miss) * sine;
            if (miss > scene_.gate * spread || chance >= 1) continue;
            trial.members.push_back(b);
            trial.chance *= chance;
        }
        if (trial.members.size() >= least) trials_.push_back(std::move(trial));
    }

    void tryAbout(int axis, int first) {
        const double variance = std::pow(spreads_[first], 2) + 2 * std::pow(spreads_[axis], 2);
        gather({axis, {}, {first}}, scene_.directionOf(axis), 3, [&](const Vec3& /*way*/) { return variance; });
    }

    void tryThrough(const std::array<Arrow, 3>& seeds) {
        std::array<Vec3, 3> d;
        for (int i = 0; i < 3; ++i) d[i] = scene_.directionOf(seeds[i].bearing) * seeds[i].sense;
        const double volume = dot(d[0], cross(d[1], d[2]));
        for (int i = 0; i < 3; ++i)
            if (volume == 0 || areNear(seeds[i].bearing, seeds[(i + 1) % 3].bearing)) return;
        // A fourth direction on the cone is a sum of the three, and takes on their errors in the same shares.
        gather({Layout::none, seeds, {seeds[0].bearing, seeds[1].bearing, seeds[2].bearing}},
               unit(cross(d[1] - d[0], d[2] - d[0])), 4, [&](const Vec3& way) {
                   double variance = 0;
                   for (int i = 0; i < 3; ++i)
                       variance += std::pow(
                           spreads_[seeds[i].bearing] * dot(way, cross(d[(i + 1) % 3], d[(i + 2) % 3])) / volume, 2);
                   return variance;
               });
    }

    const Scene& scene_;
    std::vector<int> bearings_;
    std::vector<double> spreads_;  ///< By bearing, in radians.
    std::vector<Trial> trials_;
    int tried_ = 0;
};

}  // namespace

std::vector<DirectionRing> searchCones(const Scene& scene, const std::vector<int>& bearings) {
    return bearings.size() < 3 ? std::vector<DirectionRing>() : Search(scene, bearings).rings();
}

}  // namespace brepair::regular


#include <algorithm>
#include <complex>
#include <map>
#include <numeric>
#include <set>

#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

/// A place in the plane that is square to the axes.
using Spot = std::complex<double>;

/// Radii and places that an earlier layer has made equal agree to this, in mm.
constexpr double exact = 1e-7;

/// Patterns are seeded from each axis and this many of its nearest neighbours, in place of all pairs and triples.
constexpr size_t mostNeighbours = 4;

/// Of the places of a pattern, at least this share is taken.
constexpr double leastFill = 0.6;

struct Pin {
    int patch;
    Spot spot;
};

/// The axes of faces of one size and direction.
class Pinboard {
public:
    Pinboard(const Scene& scene, int bearing, const std::vector<int>& patches)
        : scene_(scene),
          u_(perpendicular(scene.directionOf(bearing))),
          v_(cross(scene.directionOf(bearing), u_)),
          axis_(scene.directionOf(bearing)) {
        for (const int patch : patches) {
            const Spot spot = spotOf(patch);
            if (std::ranges::none_of(pins_, [&](const Pin& pin) { return std::norm(pin.spot - spot) < exact * exact; }))
                pins_.push_back({patch, spot});
        }
        for (const int patch : scene.revolvedOf(bearing)) hubs_.push_back({patch, spotOf(patch)});
        double spread = 0;
        for (const Vec3& way : {u_, v_})
            spread = std::max(
                spread,
                scene.blurred(scene.read({{patches.front()}, [&](Operands s) { return dot(s[0].origin, way); }})));
        reach_ = 2 * scene.gate * spread;
    }

    /// Takes the fullest pattern through each axis in turn.
    void collect(Regularities& found) {
        while (pins_.size() >= 3) {
            Pattern best;
            const std::vector<size_t> near = neighboursOfFirst();
            for (size_t i = 0; i < near.size(); ++i) {
                keepBetter(best, lattice(near[i], {}));
                for (size_t j = 0; j < i; ++j) {
                    keepBetter(best, lattice(near[j], near[i]));
                    keepBetter(best, circle(near[j], near[i]));
                }
            }
            std::set<size_t> taken{0};
            for (const Member& member : best.members) taken.insert(member.pin);
            if (!best.members.empty())
                found.push_back(best.kind == RegularityKind::AxesOnCircle ? ringOf(best) : latticeOf(best));
            for (auto pin = taken.rbegin(); pin != taken.rend(); ++pin)
                pins_.erase(pins_.begin() + std::ptrdiff_t(*pin));
        }
    }

private:
    struct Member {
        size_t pin;
        Spot place;  ///< On the unit circle, or its column and row.
    };
    struct Pattern {
        RegularityKind kind = RegularityKind::AxesOnLine;
        std::vector<Member> members;
        double fill = 0;
        int hub = Layout::none;  ///< A patch on the axis of a circle.

        /// Four corners of a square are a grid unless something stands in their middle.
        double worth() const {
            return double(members.size()) * fill + (hub != Layout::none                  ? 0.2
                                                    : kind == RegularityKind::AxesOnGrid ? 0.1
                                                                                         : 0);
        }
    };

    static void keepBetter(Pattern& best, Pattern other) {
        if (other.members.size() >= 3 && other.fill >= leastFill && other.worth() > best.worth())
            best = std::move(other);
    }

    Spot spotOf(int patch) const {
        return {dot(scene_.surfaces[patch].origin, u_), dot(scene_.surfaces[patch].origin, v_)};
    }

    std::vector<size_t> neighboursOfFirst() const {
        std::vector<size_t> others(pins_.size() - 1);
        std::iota(others.begin(), others.end(), 1);
        const size_t count = std::min(others.size(), mostNeighbours);
        std::ranges::partial_sort(others, others.begin() + std::ptrdiff_t(count), {},
                                  [&](size_t i) { return std::pair(std::norm(pins_[i].spot - pins_[0].spot), i); });
        others.resize(count);
        return others;
    }

    std::optional<size_t> pinAt(const Spot& spot, double reach) const {
        for (size_t i = 0; i < pins_.size(); ++i)
            if (std::norm(pins_[i].spot - spot) <= reach * reach) return i;
        return {};
    }

    /// Walks from the first pin by one step, or by two that are square to each other, as long as there are pins.
    Pattern lattice(size_t along, std::optional<size_t> aside) const {
        std::vector<std::pair<Spot, Spot>> steps{{pins_[along].spot - pins_[0].spot, {1, 0}}};
        if (aside) steps.emplace_back(pins_[*aside].spot - pins_[0].spot, Spot(0, 1));
        const Spot first = steps.front().first;
        const Spot last = steps.back().first;
        const double shorter = std::min(std::abs(first), std::abs(last));
        if (shorter < 4 * reach_ ||
            (aside && std::abs(std::real(first * std::conj(last))) > reach_ * (std::abs(first) + std::abs(last))))
            return {};
        Pattern pattern{aside ? RegularityKind::AxesOnGrid : RegularityKind::AxesOnLine, {{0, 0}}};
        std::set<size_t> reached{0};
        for (size_t head = 0; head < pattern.members.size(); ++head) {
            for (const auto& [step, place] : steps) {
                for (const double sense : {1.0, -1.0}) {
                    const Member from = pattern.members[head];
                    const auto pin = pinAt(pins_[from.pin].spot + sense * step, reach_);
                    if (pin && reached.insert(*pin).second)
                        pattern.members.push_back({*pin, from.place + sense * place});
                }
            }
        }
        const auto [left, right] =
            std::ranges::minmax(pattern.members, {}, [](const Member& m) { return m.place.real(); });
        const auto [low, high] =
            std::ranges::minmax(pattern.members, {}, [](const Member& m) { return m.place.imag(); });
        pattern.fill = double(pattern.members.size()) /
                       ((right.place.real() - left.place.real() + 1) * (high.place.imag() - low.place.imag() + 1));
        return aside && pattern.members.size() < 4 ? Pattern() : pattern;
    }

    /// The regular polygon that has the first pin and its nearest for one side, and `other` for a corner.
    Pattern circle(size_t nearest, size_t other) const {
        const Spot a = pins_[0].spot;
        const Spot b = pins_[nearest].spot;
        const Spot c = pins_[other].spot;
        // The side subtends half the angle of a sector at any other corner.
        const double sector = 2 * std::arg((b - c) / (a - c));
        constexpr int mostCorners = 120;
        if (std::abs(sector) * mostCorners < 2 * pi || std::abs(b - a) < 4 * reach_) return {};
        const int corners = int(std::lround(2 * pi / std::abs(sector)));
        if (corners < 3) return {};
        const Spot turn = std::polar(1.0, std::copysign(2 * pi / corners, sector));
        Spot arm = (b - a) / (turn - 1.0);
        Pattern pattern{RegularityKind::AxesOnCircle, {{0, 1}, {nearest, turn}}};
        Spot place = turn;
        for (int k = 2; k < corners; ++k) {
            place *= turn;
            const Member& last = pattern.members.back();
            const auto pin = pinAt(pins_[last.pin].spot + arm * (place - last.place), reach_);
            if (!pin || *pin == 0 || *pin == last.pin) continue;
            pattern.members.push_back({*pin, place});
            if (2 * k <= corners) arm = (pins_[*pin].spot - a) / (place - 1.0);
        }
        pattern.fill = double(pattern.members.size()) / corners;
        for (const Pin& hub : hubs_)
            if (pattern.hub == Layout::none && std::norm(hub.spot - (a - arm)) <= reach_ * reach_)
                pattern.hub = hub.patch;
        // Three corners of a square are a right angle and no more.
        return pattern.members.size() == 3 && corners > 3 && pattern.hub == Layout::none ? Pattern() : pattern;
    }

    /// `patch` stands at anchor 0 plus each of `weights` times the step to the next anchor; an imaginary weight turns.
    Clause placed(int patch, std::vector<int> anchors, const std::array<Spot, 2>& weights) const {
        const double sense = dot(scene_.surfaces[anchors[0]].axis, axis_) < 0 ? -1 : 1;
        anchors.push_back(patch);
        return {std::move(anchors), 2, [weights, sense, u = u_, v = v_](Operands s) {
                    Vec3 miss = s.back().origin - s[0].origin;
                    for (size_t i = 1; i + 1 < s.size(); ++i) {
                        const Vec3 step = s[i].origin - s[0].origin;
                        miss -= step * weights[i - 1].real() + cross(s[0].axis, step) * (sense * weights[i - 1].imag());
                    }
                    miss = across(miss, s[0].axis);
                    return Clause::Residuals{dot(miss, u), dot(miss, v)};
                }};
    }

    static Quantity spanOf(int a, int b, double scale) {
        return {{a, b}, [scale](Operands s) { return scale * norm(across(s[1].origin - s[0].origin, s[0].axis)); }};
    }

    int patchOf(const Member& member) const { return pins_[member.pin].patch; }

    Regularity regularityOf(const Pattern& pattern, std::string predicate) const {
        Regularity regularity{pattern.kind, {}, std::move(predicate)};
        regularity.quality = pattern.fill;
        for (const Member& member : pattern.members) regularity.patches.push_back(patchOf(member));
        return regularity;
    }

    Regularity ringOf(const Pattern& pattern) const {
        Regularity ring = regularityOf(pattern, "on a Ø{} circle");
        const Member& a = pattern.members.front();
        const Member& b = pattern.members[pattern.members.size() / 2];
        auto place = [&](int patch, const Spot& at) {
            ring.clauses.push_back(placed(patch, {patchOf(a), patchOf(b)}, {(at - a.place) / (b.place - a.place)}));
        };
        for (const Member& member : pattern.members)
            if (&member != &a && &member != &b) place(patchOf(member), member.place);
        if (pattern.hub != Layout::none) {
            place(pattern.hub, 0);
            ring.references = {pattern.hub};
        }
        ring.dimension = spanOf(patchOf(a), patchOf(b), 2 / std::abs(b.place - a.place));
        return ring;
    }

    Regularity latticeOf(const Pattern& pattern) const {
        const bool grid = pattern.kind == RegularityKind::AxesOnGrid;
        Regularity lattice = regularityOf(pattern, grid ? "on a grid of pitch {}" : "in a row, {} apart");
        // The furthest members in the first row and the first column fix the steps best.
        const Member& origin = pattern.members.front();
        const Member column = std::ranges::max(
            pattern.members, {}, [](const Member& m) { return m.place.imag() == 0 ? std::abs(m.place) : 0; });
        const Member row = std::ranges::max(
            pattern.members, {}, [](const Member& m) { return m.place.real() == 0 ? std::abs(m.place) : 0; });
        std::vector<int> anchors{patchOf(origin), patchOf(column)};
        if (grid) anchors.push_back(patchOf(row));
        for (const Member& member : pattern.members)
            if (std::ranges::find(anchors, patchOf(member)) == anchors.end())
                lattice.clauses.push_back(placed(
                    patchOf(member), anchors,
                    {member.place.real() / column.place.real(), grid ? member.place.imag() / row.place.imag() : 0}));
        if (grid)
            lattice.clauses.push_back(
                {anchors, 1, [](Operands s) {
                     return Clause::Residuals{
                         dot(unit(across(s[1].origin - s[0].origin, s[0].axis)), s[2].origin - s[0].origin)};
                 }});
        lattice.dimension = spanOf(anchors[0], anchors[1], 1 / std::abs(column.place));
        return lattice;
    }

    const Scene& scene_;
    Vec3 u_, v_, axis_;
    std::vector<Pin> pins_;
    std::vector<Pin> hubs_;
    double reach_ = 0;  ///< How far a pin may be from where two or three others put it, in mm.
};

}  // namespace

Regularities findAxisPatterns(const Scene& scene) {
    Regularities found;
    for (int bearing = 0; bearing < int(scene.bearings.size()); ++bearing) {
        std::map<std::tuple<SurfaceKind, bool, long>, std::vector<int>> alike;
        std::vector<int> revolved = scene.revolvedOf(bearing);
        std::ranges::sort(revolved);
        for (const int patch : revolved) {
            const Surface& s = scene.surfaces[patch];
            // The offset keeps round sizes away from the edges of the buckets.
            const double measure = s.kind == SurfaceKind::Cone ? std::abs(s.halfAngle) : s.radius;
            alike[{s.kind, s.hollow, std::lround(measure / (10 * exact) + 0.123)}].push_back(patch);
        }
        for (const auto& [key, patches] : alike)
            if (patches.size() >= 3) Pinboard(scene, bearing, patches).collect(found);
    }
    return found;
}

}  // namespace brepair::regular

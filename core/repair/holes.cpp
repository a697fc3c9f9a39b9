#include "core/repair/holes.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/geometry/box_tree.h"

namespace brepair::repairing {
namespace {

using Side = Hole::Side;

/// Rims lie in one plane if they stray from it by less than the tolerance, or this share of their extent.
constexpr double planarShare = 1e-4;
/// Rims face each other if their planes, and the line between them, agree to this cosine (35°).
constexpr double facingCosine = 0.8;
/// And if neither encloses more than this many times the other.
constexpr double facingAreaRatio = 2;
/// A surface heads for the other rim if its mean direction has this cosine with the way there, and is level with its
/// own rim, as round a bore, if the cosine is within this of zero.
constexpr double headingCosine = 0.3;
/// The two mouths of a lost bore are round and alike; a few facets missing on both sides of a wall are not.
constexpr size_t leastBoreEdges = 8;
constexpr double boreAreaRatio = 1.1;

bool encloses(const Rim& rim, const Vec3& point) {
    const Vec3 x = perpendicular(rim.areaVector);
    const Vec3 y = cross(unit(rim.areaVector), x);
    bool inside = false;
    for (size_t i = 0; i < rim.points.size(); ++i) {
        const Vec3 a = rim.points[i] - point;
        const Vec3 b = rim.points[(i + 1) % rim.points.size()] - point;
        if ((dot(a, y) > 0) != (dot(b, y) > 0) && (dot(cross(a, b), rim.areaVector) > 0) == (dot(b, y) > 0))
            inside = !inside;
    }
    return inside;
}

Loop joined(const std::vector<Loop>& loops) {
    Loop points;
    for (const Loop& loop : loops) points.insert(points.end(), loop.begin(), loop.end());
    return points;
}

class Planner {
public:
    Planner(const Shells& shells, const Precision& precision)
        : shells_(shells), precision_(precision), plan_{{}, ParitySets(shells.size())} {
        std::vector<Box> boxes;
        for (int s = 0; s < int(shells.size()); ++s) {
            for (const Rim& rim : shells[s]->rims) {
                sides_.push_back({s, &rim});
                boxes.push_back(rim.box);
            }
        }
        tree_ = BoxTree(boxes);
        taken_.resize(sides_.size());
    }

    HolePlan plan(const Overrides& overrides) {
        for (const auto& [id, choice] : overrides)
            if (id.kind == DecisionKind::Hole && choice.action == Action::MergeWith && choice.other) force(id, choice);
        findRings();
        findTubes();
        for (size_t r = 0; r < sides_.size(); ++r)
            if (!taken_[r])
                plan_.holes.push_back({Hole::Form::Cap, rim(r).id, {sides_[r]}, rim(r).cap, rim(r).capArea});
        return std::move(plan_);
    }

private:
    const Rim& rim(size_t r) const { return *sides_[r].rim; }
    double enclosed(size_t r) const { return norm(rim(r).areaVector); }
    bool isFree(size_t r) const { return !taken_[r] && !rim(r).parted && enclosed(r) > 0; }

    /// Rim `r` as a further side of a hole whose first is `first`. Both a ring and a tube need it to run the other way.
    Side sideAgainst(int first, int r) const {
        return {sides_[r].shell, sides_[r].rim, dot(rim(first).areaVector, rim(r).areaVector) > 0};
    }
    bool agrees(int first, int r) const {
        return plan_.shells.allows(sides_[first].shell, sides_[r].shell, sideAgainst(first, r).backward);
    }

    Hole holeOf(Hole::Form form, const std::vector<int>& rims) const {
        Hole hole{form, {DecisionKind::Hole, scramble(rim(rims[0]).id.hash)}, {sides_[rims[0]]}};
        for (const int r : std::span(rims).subspan(1)) {
            hole.id.hash += scramble(rim(r).id.hash);
            hole.sides.push_back(sideAgainst(rims[0], r));
        }
        const std::vector<Loop> loops = hole.loops();
        hole.patch = form == Hole::Form::Ring ? patching::ringOf(loops, precision_.resolution)
                                              : patching::tubeOf(loops[0], loops[1]);
        hole.area = patching::areaOf(hole.patch, joined(loops));
        return hole;
    }

    void accept(Hole hole, const std::vector<int>& rims) {
        for (const int r : rims) taken_[r] = true;
        for (const Side& side : hole.sides) plan_.shells.unite(hole.sides[0].shell, side.shell, side.backward);
        plan_.holes.push_back(std::move(hole));
    }

    void force(const DecisionId& id, const Choice& choice) {
        auto indexOf = [&](const DecisionId& wanted) {
            return int(std::ranges::find(sides_, wanted, [](const Side& side) { return side.rim->id; }) -
                       sides_.begin());
        };
        const int a = indexOf(id);
        const int b = indexOf(*choice.other);
        if (a == int(sides_.size())) return;
        const char* refusal = b == int(sides_.size()) ? "the other hole is not a single open rim"
                              : a == b                ? "a rim cannot be bridged to itself"
                              : taken_[a] || taken_[b]
                                  ? "another override has taken one of these rims, and an edge cannot join three sheets"
                              : !agrees(a, b) ? "the bridge would make the surface one-sided"
                                              : nullptr;
        if (refusal != nullptr) return plan_.unapplied.push_back({id, choice, refusal});
        Hole hole = holeOf(Hole::Form::Tube, {a, b});
        hole.id = id;
        hole.forcedBy = choice;
        accept(std::move(hole), {a, b});
    }

    double slackOf(int r) const {
        return std::max(shells_[sides_[r].shell]->tolerance, planarShare * rim(r).box.diagonal());
    }

    bool isIsland(int r, int outline) const {
        const Vec3 normal = unit(rim(outline).areaVector);
        const double slack = 2 * slackOf(outline);
        const Loop& points = rim(r).points;
        auto inPlane = [&](const Vec3& p) { return std::abs(dot(p - rim(outline).points[0], normal)) <= slack; };
        return enclosed(r) < enclosed(outline) && std::ranges::all_of(points, inPlane) &&
               encloses(rim(outline), points[0]) && encloses(rim(outline), points[points.size() / 2]);
    }

    /// Outermost first, so that a rim within an island is the outline of another ring.
    void findRings() {
        std::vector<std::vector<int>> islands(sides_.size());
        std::vector<int> outlines;
        for (int r = 0; r < int(sides_.size()); ++r) {
            if (!isFree(r)) continue;
            int outline = -1;
            tree_.forEachOverlap(rim(r).box.grown(slackOf(r)), [&](int other) {
                if (isFree(other) && rim(other).warp <= slackOf(other) &&
                    (outline < 0 || enclosed(other) < enclosed(outline)) && isIsland(r, other))
                    outline = other;
            });
            if (outline < 0) continue;
            if (islands[outline].empty()) outlines.push_back(outline);
            islands[outline].push_back(r);
        }
        std::ranges::stable_sort(outlines, {}, [&](int r) { return -enclosed(r); });
        for (const int outline : outlines)
            if (!taken_[outline]) tryRing(outline, islands[outline]);
    }

    void tryRing(int outline, const std::vector<int>& islands) {
        std::vector<int> rims = {outline};
        double area = enclosed(outline);
        std::map<int, bool> turnOfSet;
        for (const int r : islands) {
            const auto root = plan_.shells.find(sides_[r].shell);
            const bool turn = root.turned != sideAgainst(outline, r).backward;
            if (!agrees(outline, r) || turnOfSet.try_emplace(root.id, turn).first->second != turn) continue;
            rims.push_back(r);
            area -= enclosed(r);
        }
        if (rims.size() == 1) return;
        // Rims that cross each other give triangles that overlap, and so more area than lies between them.
        constexpr double overlapRatio = 1.01;
        Hole ring = holeOf(Hole::Form::Ring, rims);
        if (!ring.patch.empty() && ring.area <= overlapRatio * area) accept(std::move(ring), rims);
    }

    bool face(int a, int b) const {
        const Vec3 way = unit(rim(b).box.centre() - rim(a).box.centre());
        const double ratio = std::max(enclosed(a), enclosed(b)) / std::min(enclosed(a), enclosed(b));
        const size_t edges = std::min(rim(a).points.size(), rim(b).points.size());
        for (const int r : {a, b})
            if (std::abs(dot(unit(rim(r).areaVector), way)) < facingCosine) return false;
        const auto [least, most] = std::minmax({dot(rim(a).heading, way), -dot(rim(b).heading, way)});
        if (least > headingCosine) return ratio <= facingAreaRatio && (edges > 3 || sides_[a].shell != sides_[b].shell);
        return least > -headingCosine && most < headingCosine && sides_[a].shell == sides_[b].shell &&
               edges >= leastBoreEdges && ratio <= boreAreaRatio;
    }

    /// A tube is made where it takes less surface than two caps.
    void findTubes() {
        std::vector<std::tuple<double, int, int>> pairs;
        for (int a = 0; a < int(sides_.size()); ++a) {
            if (!isFree(a)) continue;
            const double reach = (1 + facingAreaRatio) * rim(a).capArea / patching::perimeterOf(rim(a).points);
            tree_.forEachOverlap(rim(a).box.grown(reach), [&](int b) {
                if (b > a && isFree(b) && face(a, b))
                    pairs.emplace_back(distance(rim(a).box.centre(), rim(b).box.centre()), a, b);
            });
        }
        std::ranges::sort(pairs);
        for (const auto& [apart, a, b] : pairs) {
            if (taken_[a] || taken_[b] || !agrees(a, b)) continue;
            Hole tube = holeOf(Hole::Form::Tube, {a, b});
            if (tube.area < rim(a).capArea + rim(b).capArea) accept(std::move(tube), {a, b});
        }
    }

    const Shells& shells_;
    const Precision& precision_;
    HolePlan plan_;
    std::vector<Side> sides_;
    std::vector<bool> taken_;
    BoxTree tree_;
};

}  // namespace

std::vector<Loop> Hole::loops() const {
    std::vector<Loop> all;
    for (const Side& side : sides) {
        all.push_back(side.rim->points);
        if (side.backward) std::ranges::reverse(all.back());
    }
    return all;
}

HolePlan planHoles(const Shells& shells, const Precision& precision, const Overrides& overrides) {
    return Planner(shells, precision).plan(overrides);
}

}  // namespace brepair::repairing

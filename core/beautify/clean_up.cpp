#include "core/beautify/clean_up.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/geometry/box_tree.h"
#include "core/geometry/disjoint_sets.h"
#include "core/geometry/meeting.h"
#include "core/layout/edits.h"
#include "core/regularity/scene.h"

namespace brepair::regular {
namespace {

constexpr int none = Layout::none;

/// What is smaller than this many times the noise cannot be told from nothing.
constexpr double smallPerNoise = 4;

/// Whether two neighbours lie on one surface within their noise.
bool coincide(const Surface& a, const Observation& onA, const Surface& b, const Observation& onB, double gate) {
    if (a.kind != b.kind || a.hollow != b.hollow || a.kind == SurfaceKind::Spline) return false;
    const double turn = gate * std::hypot(onA.turn, onB.turn);
    const double shift = gate * std::hypot(onA.noise, onB.noise);
    const double sense = a.kind != SurfaceKind::Plane && dot(a.axis, b.axis) < 0 ? -1 : 1;
    if (a.kind != SurfaceKind::Sphere && angleBetween(a.axis, b.axis * sense) > turn) return false;
    if (std::abs(a.halfAngle - sense * b.halfAngle) > turn) return false;
    if (a.kind != SurfaceKind::Cone && std::abs(a.radius - b.radius) > turn * a.radius) return false;
    if (std::abs(a.majorRadius - b.majorRadius) > turn * std::abs(a.majorRadius) + shift) return false;
    auto liesOn = [&](const Surface& surface, const Observation& other) {
        return std::ranges::all_of(other.points, [&](const Vec3& point) { return distance(surface, point) <= shift; });
    };
    return liesOn(a, onB) || liesOn(b, onA);
}

class Cleaner {
public:
    Cleaner(Layout layout, const Observed& observed, double gate, const Overrides& overrides,
            const std::set<DecisionId>& givenUp)
        : layout_(std::move(layout)),
          observed_(observed.faces),

          small_(smallPerNoise * observed.noise),
          gate_(gate),
          overrides_(overrides),
          givenUp_(givenUp),
          faceCount_(int(layout_.patches.size())),
          gone_(faceCount_),
          heirOf_(faceCount_),
          pinned_(layout_.junctions.size()) {
        std::iota(heirOf_.begin(), heirOf_.end(), 0);
        for (const Layout::Border& border : layout_.borders)
            if (border.hold >= Layout::Hold::Straight && border.from != none)
                pinned_[border.from] = pinned_[border.to] = true;
    }

    CleanedUp run() && {
        closeGaps();
        unpinch();
        removeSmallFaces(true);
        removeSlivers();
        removeShortEdges(true);
        mergeFaces();
        removeSmallFaces(false);
        mergeEdges();
        removeShortEdges(false);

        const std::vector<int> indexOf = compact(layout_, gone_);
        CleanedUp result{std::move(layout_), {}, {}, std::move(decisions_)};
        for (int face = 0; face < faceCount_; ++face) {
            if (!gone_[face]) result.observed.push_back(std::move(observed_[face]));
            int heir = face;
            while (heirOf_[heir] != heir) heir = heirOf_[heir];
            result.patchOf.push_back(indexOf[heir]);
        }
        return result;
    }

private:
    bool isPinned(std::span<const int> borders) const {
        return std::ranges::any_of(borders, [&](int b) {
            const Layout::Border& border = layout_.borders[b];
            return border.hold >= Layout::Hold::Straight ||
                   (border.from != none && (pinned_[border.from] || pinned_[border.to]));
        });
    }

    /// Makes a change unless the user rejects it, and puts it on record.
    /// \param change returns false, with the layout as it was, if the surfaces cannot realise it.
    bool propose(std::string_view defect, std::string_view remedy, std::span<const int> borders,
                 const std::function<bool()>& change) {
        if (isPinned(borders)) return false;
        Decision decision;
        std::vector<Segment> lines;
        std::vector<int> faces;
        uint64_t hash = 0;
        for (const int b : borders) {
            const Layout::Border& border = layout_.borders[b];
            for (size_t i = 1; i < border.guide.size(); ++i) lines.push_back({border.guide[i - 1], border.guide[i]});
            hash += hashOf(border.guide.front()) + hashOf(border.guide.back());
            for (const int patch : {border.left, border.right})
                if (patch != none && patch < faceCount_) faces.push_back(patch);
        }
        for (const char c : defect) hash = scramble(hash + uint64_t(c));
        decision.id = {DecisionKind::Regularity, hash};
        if (!proposed_.insert(decision.id).second) return false;
        decision.meaning = defect;
        makeSet(faces);
        decision.place = placeOf(std::move(lines));
        decision.place.inputElements = std::move(faces);
        decision.size = decision.place.box.diagonal();

        const bool rejected = overrides_.says(decision.id, Action::Reject);
        const bool failed = givenUp_.contains(decision.id);
        const bool made = !rejected && !failed && change();
        decision.chosen = {made ? Action::Impose : Action::Reject};
        decision.alternatives = {{made ? Action::Reject : Action::Impose}};
        decision.overridden = overrides_.says(decision.id, decision.chosen.action);
        decision.reason = fmt::format("{}: {}", defect,
                                      made       ? remedy
                                      : rejected ? "rejected"
                                      : failed   ? "left, since the solid failed without it"
                                                 : "left, since the surfaces cannot do without it");
        decisions_.push_back(std::move(decision));
        return made;
    }

    /// Runs an edit of some borders and those that meet them, and undoes it unless it returns true.
    bool tryOn(std::span<const int> borders, const std::function<bool()>& edit) {
        std::map<int, Layout::Junction> junctions;
        std::map<int, Layout::Border> before;
        for (const int b : borders) {
            before.emplace(b, layout_.borders[b]);
            for (const int end : {layout_.borders[b].from, layout_.borders[b].to})
                if (end != none && junctions.emplace(end, layout_.junctions[end]).second)
                    for (const int other : bordersAtJunction(layout_, end))
                        before.emplace(other, layout_.borders[other]);
        }
        const size_t count = layout_.borders.size();
        if (edit()) return true;
        layout_.borders.resize(count);
        for (auto& [b, border] : before) layout_.borders[b] = std::move(border);
        for (const auto& [j, junction] : junctions) layout_.junctions[j] = junction;
        return false;
    }

    /// Runs `edit`, and undoes it unless the surfaces then meet along what is left of `borders`.
    bool realise(std::span<const int> borders, const std::function<bool()>& edit) {
        std::vector<int> changed(borders.begin(), borders.end());
        std::vector<int> ends;
        for (const int b : borders) ends.insert(ends.end(), {layout_.borders[b].from, layout_.borders[b].to});
        return tryOn(borders, [&, added = int(layout_.borders.size())]() mutable {
            if (!edit()) return false;
            while (added < int(layout_.borders.size())) changed.push_back(added++);
            return std::ranges::all_of(
                       changed, [&](int b) { return isGone(layout_.borders[b]) || makesEdge(layout_.borders[b]); }) &&
                   std::ranges::all_of(ends, [&](int end) { return end == none || makesVertex(end); });
        });
    }

    const Surface& surfaceOf(int patch) const { return layout_.patches[patch].surface; }

    bool areOne(int a, int b) const { return coincide(surfaceOf(a), observed_[a], surfaceOf(b), observed_[b], gate_); }

    /// The two surfaces cross near the border, or can be made tangent, or are one.
    bool makesEdge(const Layout::Border& border) const {
        constexpr double nearlyTangent = 5 * degree;
        const std::array surfaces{&surfaceOf(border.left), &surfaceOf(border.right)};
        const bool flat = surfaces[0]->kind == SurfaceKind::Plane && surfaces[1]->kind == SurfaceKind::Plane;
        return areOne(border.left, border.right) || std::ranges::all_of(border.guide, [&](const Vec3& point) {
                   return gapAt(surfaces, meetingPoint(surfaces, point, 2 * small_)) < small_ / 100 ||
                          (!flat && angleBetween(footOn(*surfaces[0], point).normal,
                                                 footOn(*surfaces[1], point).normal) < nearlyTangent);
               });
    }

    /// Whether two straight edges leave a junction the same way, which pinches the face between them to a line.
    bool foldsAt(int junction) const {
        std::vector<Vec3> ways;
        for (const int b : bordersAtJunction(layout_, junction)) {
            const Layout::Border& border = layout_.borders[b];
            if (border.guide.size() != 2 || lengthOf(border) < small_) continue;
            const Vec3 way = (border.guide[1] - border.guide[0]) * (border.from == junction ? 1 : -1);
            for (const Vec3& other : ways)
                if (dot(way, other) > 0 && norm(cross(way, other)) < small_ / 2 * std::max(norm(way), norm(other)))
                    return true;
            ways.push_back(way);
        }
        return false;
    }

    /// The surfaces meet at the junction already, or one of them may move so that they do.
    bool makesVertex(int junction) const {
        if (foldsAt(junction)) return false;
        std::vector<const Surface*> surfaces;
        bool movable = false;
        for (const int b : bordersAtJunction(layout_, junction)) {
            for (const int patch : {layout_.borders[b].left, layout_.borders[b].right}) {
                if (patch == none || patch >= faceCount_) continue;
                surfaces.push_back(&surfaceOf(patch));
                movable |= !observed_[patch].locked && surfaceOf(patch).kind != SurfaceKind::Spline;
            }
        }
        return gapAt(surfaces, meetingPoint(surfaces, layout_.junctions[junction].point, 2 * small_)) <=
               (movable ? small_ : layout_.precision);
    }

    std::vector<std::vector<int>> bordersByPatch() const {
        std::vector<std::vector<int>> lists(layout_.patches.size());
        for (int b = 0; b < int(layout_.borders.size()); ++b)
            for (const int patch : {layout_.borders[b].left, layout_.borders[b].right})
                if (patch != none) lists[patch].push_back(b);
        return lists;
    }

    /// The borders that `pass`, in sets that hang together at junctions.
    std::vector<std::vector<int>> chainsOf(const std::function<bool(const Layout::Border&)>& pass) const {
        DisjointSets joined(layout_.borders.size());
        std::vector<int> firstAt(layout_.junctions.size(), none);
        std::vector<int> chosen;
        for (int b = 0; b < int(layout_.borders.size()); ++b) {
            const Layout::Border& border = layout_.borders[b];
            if (isGone(border) || !pass(border)) continue;
            chosen.push_back(b);
            for (const int end : {border.from, border.to})
                if (end != none) joined.unite(b, firstAt[end] == none ? firstAt[end] = b : firstAt[end]);
        }
        std::map<int, std::vector<int>> sets;
        for (const int b : chosen) sets[joined.find(b)].push_back(b);
        std::vector<std::vector<int>> chains;
        chains.reserve(sets.size());
        for (auto& [first, chain] : sets) chains.push_back(std::move(chain));
        return chains;
    }

    double extentOf(std::span<const int> borders) const {
        Box box;
        for (const int b : borders)
            for (const Vec3& point : layout_.borders[b].guide) box.add(point);
        return box.diagonal();
    }

    double perimeterOf(std::span<const int> borders) const {
        double perimeter = 0;
        for (const int b : borders) perimeter += lengthOf(layout_.borders[b]);
        return perimeter;
    }

    /// Takes a patch away: to a point if it is small every way, else to an edge.
    bool shrinkAway(int patch) {
        const std::vector<int> borders = bordersOf(layout_, patch);
        // A box's diagonal overstates the width of what is in it.
        if (extentOf(borders) > std::sqrt(3) * small_) return zip(layout_, patch, 2 * small_);
        collapse(layout_, borders);
        return true;
    }

    void closeGaps() {
        for (const std::vector<int>& rim :
             chainsOf([](const Layout::Border& border) { return border.right == none; })) {
            Vec3 area;
            std::vector<int> faces;
            for (const int b : rim) {
                const auto& guide = layout_.borders[b].guide;
                const Vec3& datum = layout_.borders[rim.front()].guide.front();
                for (size_t i = 1; i < guide.size(); ++i) area += cross(guide[i - 1] - datum, guide[i] - datum) / 2;
                faces.push_back(layout_.borders[b].left);
            }
            makeSet(faces);
            if (2 * norm(area) > small_ * perimeterOf(rim)) continue;
            const char* defect = faces.size() == 1   ? "gap in a face"
                                 : faces.size() == 2 ? "gap across an edge"
                                                     : "gap across several faces";
            propose(defect, "closed", rim, [&] {
                return realise(rim, [&] {
                    // For the moment the gap is a patch, which goes as a sliver does.
                    for (const int b : rim) layout_.borders[b].right = faceCount_;
                    return shrinkAway(faceCount_);
                });
            });
        }
    }

    /// Whether a step from a junction leads into a patch, rather than out of it.
    bool leadsInto(int patch, int junction, const Vec3& step) const {
        Vec3 in;
        Vec3 out;
        for (const int b : bordersAtJunction(layout_, junction)) {
            Layout::Border border = layout_.borders[b];
            if (border.right == patch) reverse(border);
            if (border.left != patch) continue;
            if (border.from == junction) out = border.guide[1] - border.guide[0];
            if (border.to == junction) in = border.guide.back() - border.guide[border.guide.size() - 2];
        }
        const Vec3 normal = footOn(surfaceOf(patch), layout_.junctions[junction].point).normal;
        auto isLeftOf = [&](const Vec3& way, const Vec3& other) { return dot(cross(way, other), normal) > 0; };
        return isLeftOf(in, out) ? isLeftOf(in, step) && isLeftOf(out, step)
                                 : isLeftOf(in, step) || isLeftOf(out, step);
    }

    void unpinch() {
        std::vector<Box> boxes;
        boxes.reserve(layout_.junctions.size());
        for (const auto& [point, id] : layout_.junctions) boxes.push_back({point, point});
        const BoxTree tree(boxes);
        for (int a = 0; a < int(boxes.size()); ++a)
            tree.forEachOverlap(boxes[a].grown(small_), [&](int b) {
                if (a < b && !pinned_[a] && !pinned_[b] &&
                    distance(layout_.junctions[a].point, layout_.junctions[b].point) < small_)
                    unpinch(a, b);
            });
    }

    void unpinch(int a, int b) {
        const std::vector<int> atA = bordersAtJunction(layout_, a);
        const std::vector<int> atB = bordersAtJunction(layout_, b);
        std::vector<int> all = atA;
        all.insert(all.end(), atB.begin(), atB.end());
        if (atA.empty() || atB.empty() ||
            std::ranges::any_of(all, [&](int e) { return lengthOf(layout_.borders[e]) < small_; }))
            return;
        const Vec3 step = layout_.junctions[b].point - layout_.junctions[a].point;
        for (const int e : atA) {
            for (const int patch : {layout_.borders[e].left, layout_.borders[e].right}) {
                if (patch == none || isSliver(patch, bordersOf(layout_, patch)) || !leadsInto(patch, a, step) ||
                    !leadsInto(patch, b, step.Reversed()))
                    continue;
                propose("pinched face", "parted at a vertex", all, [&] {
                    return tryOn(all, [&] { return makesVertex(fuseJunctions(layout_, std::array{a, b})); });
                });
                return;
            }
        }
    }

    bool isSmall(int patch, std::span<const int> borders) const {
        return !borders.empty() && layout_.patches[patch].area < 2 * small_ * small_ &&
               extentOf(borders) <= std::sqrt(3) * small_;
    }

    bool isSliver(int patch, std::span<const int> borders) const {
        return 2 * layout_.patches[patch].area < small_ * perimeterOf(borders);
    }

    void remove(std::string_view defect, std::string_view remedy, const std::vector<int>& patches) {
        std::vector<int> borders;
        for (const int patch : patches) std::ranges::copy(bordersOf(layout_, patch), std::back_inserter(borders));
        makeSet(borders);
        const auto inShell = std::ranges::count_if(layout_.patches, [&](const Layout::Patch& patch) {
            return !gone_[&patch - layout_.patches.data()] && patch.shell == layout_.patches[patches.front()].shell;
        });
        const bool removable = inShell > std::ssize(patches) &&
                               std::ranges::none_of(patches, [&](int patch) { return observed_[patch].locked; });
        const bool removed = !borders.empty() && propose(defect, remedy, borders, [&] {
            return removable && realise(borders, [&] {
                       for (const int patch : patches) absorb(layout_, patches.front(), patch);
                       return shrinkAway(patches.front());
                   });
        });
        for (const int patch : patches) gone_[patch] = gone_[patch] || removed;
    }

    void removeSmallFaces(bool chains) {
        const auto borders = bordersByPatch();
        std::vector<bool> small(faceCount_);
        for (int patch = 0; patch < faceCount_; ++patch)
            small[patch] = isSmall(patch, borders[patch]) && !isPinned(borders[patch]);
        DisjointSets joined(faceCount_);
        for (const Layout::Border& border : layout_.borders)
            if (chains && border.right != none && small[border.left] && small[border.right])
                joined.unite(border.left, border.right);
        std::map<int, std::vector<int>> sets;
        for (int patch = 0; patch < faceCount_; ++patch)
            if (small[patch]) sets[joined.find(patch)].push_back(patch);
        for (const auto& [first, patches] : sets)
            if (chains == (patches.size() > 1))
                remove(chains ? "chain of small faces" : "small face", "removed", patches);
    }

    void removeSlivers() {
        const auto borders = bordersByPatch();
        for (int patch = 0; patch < faceCount_; ++patch)
            if (isSliver(patch, borders[patch]) && !isSmall(patch, borders[patch]) && !isPinned(borders[patch]))
                remove("sliver face", "replaced by an edge", {patch});
    }

    void removeShortEdges(bool chains) {
        // The edges of a small face go with that face or not at all.
        const auto borders = bordersByPatch();
        auto isShort = [&](const Layout::Border& border) {
            auto isKept = [&](int patch) {
                return patch != none && borders[patch].size() <= 4 && isSliver(patch, borders[patch]);
            };
            return border.from != border.to && lengthOf(border) < small_ && !isKept(border.left) &&
                   !isKept(border.right);
        };
        for (const std::vector<int>& chain : chainsOf(isShort)) {
            // A longer chain between two faces is one edge in pieces, which are merged in their turn.
            if (chains != (chain.size() > 1) || extentOf(chain) > 2 * small_) continue;
            propose(chains ? "chain of short edges" : "short edge", "replaced by a vertex", chain,
                    [&] { return realise(chain, [&] { return collapse(layout_, chain) != none; }); });
        }
    }

    void mergeFaces() {
        for (int b = 0; b < int(layout_.borders.size()); ++b) {
            int kept = layout_.borders[b].left;
            int other = layout_.borders[b].right;
            if (other == none || layout_.borders[b].hold >= Layout::Hold::Straight || !areOne(kept, other) ||
                (observed_[kept].locked && observed_[other].locked))
                continue;
            if (std::pair(observed_[other].locked, layout_.patches[other].area) >
                std::pair(observed_[kept].locked, layout_.patches[kept].area))
                std::swap(kept, other);
            std::vector<int> shared = bordersOf(layout_, other);
            std::erase_if(shared,
                          [&](int e) { return layout_.borders[e].left != kept && layout_.borders[e].right != kept; });
            if (!propose("faces on one surface", "merged", shared, [] { return true; })) continue;
            absorb(layout_, kept, other);
            Vec3& middle = layout_.patches[kept].middle;
            const double area = layout_.patches[kept].area + layout_.patches[other].area;
            if (area > 0) middle += (layout_.patches[other].middle - middle) * (layout_.patches[other].area / area);
            layout_.patches[kept].area = area;
            for (const Vec3& point : observed_[other].points)
                observed_[kept].points.push_back(nearestOn(surfaceOf(kept), point));
            gone_[other] = true;
            heirOf_[other] = kept;
        }
    }

    void mergeEdges() {
        // Two branches of one intersection cross at a wider angle than the steps of a guide make.
        constexpr double widestTurn = 30 * degree;
        std::vector<std::vector<int>> ends(layout_.junctions.size());
        for (int b = 0; b < int(layout_.borders.size()); ++b)
            for (const int end : {layout_.borders[b].from, layout_.borders[b].to})
                if (end != none) ends[end].push_back(b);
        for (int j = 0; j < int(ends.size()); ++j) {
            if (ends[j].size() != 2) continue;
            const int first = ends[j][0];
            const int second = ends[j][1];
            auto leaving = [&](int b, bool atStart) {
                const auto& guide = layout_.borders[b].guide;
                return atStart ? guide[1] - guide[0] : guide[guide.size() - 2] - guide.back();
            };
            const Layout::Border& tail = layout_.borders[second];
            const Vec3 back = leaving(first, first != second && layout_.borders[first].from == j);
            const Vec3 on = leaving(second, tail.from == j);
            const bool kinked =
                angleBetween(back.Reversed(), on) > widestTurn && std::min(norm(back), norm(on)) > small_;
            const int beyond = tail.from == j ? tail.to : tail.from;
            if (kinked ||
                (first != second && !propose("edges that continue each other", "merged", ends[j], [] { return true; })))
                continue;
            dissolve(layout_, j, first, second);
            if (first != second) std::ranges::replace(ends[beyond], second, first);
        }
    }

    Layout layout_;
    std::vector<Observation> observed_;

    double small_;  ///< In mm.
    double gate_;
    const Overrides& overrides_;
    const std::set<DecisionId>& givenUp_;
    int faceCount_;
    std::vector<bool> gone_;
    std::vector<int> heirOf_;   ///< The face that took each over; itself if none did.
    std::vector<bool> pinned_;  ///< For each junction, whether a border that is held straight ends there.
    std::set<DecisionId> proposed_;
    std::vector<Decision> decisions_;
};

}  // namespace

CleanedUp cleanUp(Layout layout, const Observed& observed, double gate, const Overrides& overrides,
                  const std::set<DecisionId>& givenUp) {
    return Cleaner(std::move(layout), observed, gate, overrides, givenUp).run();
}

}  // namespace brepair::regular

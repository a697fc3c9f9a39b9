#include "core/repair/unions.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "core/decisions/choose.h"
#include "core/geometry/disjoint_sets.h"

namespace brepair::repairing {
namespace {

/// Why bodies may belong together. The values are in the ids of decisions, so they stay as they are.
enum class Bond : uint8_t { Itself, Overlap, Stands, Wall, OtherPart, Negative };

struct Link {
    int other = 0;
    const Contact* contact = nullptr;
    bool overlaps = false;
};

/// A body and the larger ones that it has one kind of bond with; or a negative volume and all that it reaches into.
struct Bundle {
    int own = 0;
    Bond bond = Bond::Overlap;
    std::vector<Link> links;
    Decision decision;
};

class Planner {
public:
    Planner(const std::vector<Member>& members, const Neighbours& neighbours, std::optional<bool> unite,
            const Overrides& overrides)
        : members_(members), neighbours_(neighbours), unite_(unite), overrides_(overrides), sets_(members.size()) {}

    std::vector<Union> plan(Record& record) {
        for (const Contact& contact : neighbours_.contacts) linkNeighbours(contact);
        linkEnclosed();
        for (int m = 0; m < int(members_.size()); ++m)
            if (members_[m].inward && members_[m].host >= 0) sets_.unite(m, members_[m].host);
        for (auto& [key, bundle] : bundles_) decide(bundle);
        for (auto& [key, bundle] : bundles_) join(bundle);
        std::vector<Union> unions = gather();
        for (auto& [key, bundle] : bundles_) report(bundle, record);
        return unions;
    }

private:
    /// Larger bodies come first.
    using Rank = std::tuple<double, uint64_t, int>;
    Rank rankOf(int m) const { return {-neighbours_.shells[m].volume, members_[m].piece->decision.id.hash, m}; }

    bool isNegative(int m) const { return members_[m].origin.negative; }
    bool inOnePart(int a, int b) const { return members_[a].origin.part == members_[b].origin.part; }

    void add(int own, Bond bond, const Link& link) {
        bundles_.try_emplace({rankOf(own), bond}, Bundle{own, bond}).first->second.links.push_back(link);
    }

    void link(const Contact& contact, Bond bond, bool overlaps) {
        const auto [larger, smaller] =
            std::ranges::minmax(contact.first, contact.second, {}, [&](int m) { return rankOf(m); });
        add(smaller, inOnePart(larger, smaller) ? bond : Bond::OtherPart, {larger, &contact, overlaps});
    }

    /// Whether one of two bodies was open where they meet.
    bool meetAtPatch(const Contact& contact) const {
        for (const int side : {0, 1}) {
            const int m = side == 0 ? contact.first : contact.second;
            double balance = 0;
            for (const auto& [pair, area] : contact.walls) {
                const int t = pair[side] - neighbours_.shells[m].triangles.front();
                balance += members_[m].body->surface.facets[t].source < 0 ? area : -area;
            }
            if (balance > 0) return true;
        }
        return false;
    }

    void linkNeighbours(const Contact& contact) {
        using enum Contact::Kind;
        const int a = contact.first;
        const int b = contact.second;
        if (isNegative(a) || isNegative(b)) {
            if (isNegative(a) != isNegative(b) && contact.kind != Touching &&
                members_[a].origin.item == members_[b].origin.item)
                add(outermostOf(isNegative(a) ? a : b), Bond::Negative, {isNegative(a) ? b : a, &contact});
        } else if (a == b) {
            add(a, Bond::Itself, {a, &contact, true});
        } else if (contact.kind == Crossing) {
            link(contact, Bond::Overlap, true);
        } else if (!contact.walls.empty()) {
            // A void that lies against its body's wall, or against another void, leaves a wall of no thickness.
            const bool isFoil = members_[b].inward && inOnePart(a, b) && contact.kind != Coinciding &&
                                members_[a].inward == (contact.kind == Touching);
            const bool isFilled = members_[a].inward != members_[b].inward;
            if (isFoil)
                link(contact, Bond::Overlap, true);
            else if (contact.kind == Touching || isFilled)
                link(contact, meetAtPatch(contact) ? Bond::Stands : Bond::Wall, false);
        } else if (unite_.value_or(false) && std::ranges::any_of(contact.pairs, [&](const TrianglePair& pair) {
                       return trianglesCross(cornersOf(neighbours_.mesh, pair[0]),
                                             cornersOf(neighbours_.mesh, pair[1]));
                   })) {
            // A corner or an edge lies on a face, which must get a vertex there for the two to be parted.
            link(contact, Bond::Wall, false);
        }
    }

    int outermostOf(int m) const {
        while (members_[m].inward && members_[m].host >= 0) m = members_[m].host;
        return m;
    }

    void linkEnclosed() {
        const std::vector<std::vector<int>> enclosers = enclosersOf(neighbours_.contacts, members_.size());
        auto isInMaterialOf = [&](int inner, int outer) {
            int winding = 0;
            for (const int m : enclosers[inner])
                if (inOnePart(m, outer) && !isNegative(m)) winding += members_[m].inward ? -1 : 1;
            return winding > 0;
        };
        for (const Contact& contact : neighbours_.contacts) {
            if (contact.kind != Contact::Kind::Enclosing && contact.kind != Contact::Kind::Coinciding) continue;
            auto isBody = [&](int m) { return !isNegative(m) && !members_[m].inward; };
            if (isBody(contact.first) && isBody(contact.second) && isInMaterialOf(contact.second, contact.first))
                link(contact, Bond::Overlap, true);
        }
    }

    std::string reasonFor(const Bundle& bundle) const {
        const std::string others = bundle.links.size() == 1 ? "another" : fmt::format("{} others", bundle.links.size());
        const bool overlaps = std::ranges::any_of(bundle.links, &Link::overlaps);
        switch (bundle.bond) {
            case Bond::Itself:
                return fmt::format("a shell intersects itself in {}",
                                   counted(bundle.links[0].contact->pairs.size(), "place"));
            case Bond::Overlap: return "a body overlaps " + others;
            case Bond::Stands: return "a shell is open where it stands on " + others;
            case Bond::Wall: return "a body touches " + others;
            case Bond::OtherPart: return fmt::format("a part {} {}", overlaps ? "overlaps" : "touches", others);
            default: return "a slicer's negative volume reaches into the part";
        }
    }

    std::array<Action, 2> actionsFor(const Bundle& bundle) const {
        if (bundle.bond == Bond::Negative) return {Action::Subtract, Action::Leave};
        const bool isLeft =
            bundle.bond == Bond::Itself && overrides_.says(crossingIdOf(*members_[bundle.own].piece), Action::Leave);
        if (!isLeft && unite_.value_or(bundle.bond < Bond::Wall)) return {Action::Unite, Action::Separate};
        return {Action::Separate, Action::Unite};
    }

    void decide(Bundle& bundle) {
        const Member& member = members_[bundle.own];
        std::vector<Segment> lines;
        for (const Link& link : bundle.links)
            std::ranges::copy(linesOf(neighbours_.mesh, *link.contact), std::back_inserter(lines));
        Decision& decision = bundle.decision;
        decision.id = {DecisionKind::Union, scramble(member.piece->decision.id.hash + uint64_t(bundle.bond))};
        decision.reason = reasonFor(bundle);
        decision.place = placeOf(lines.empty() ? edgesOf(member.body->box) : std::move(lines));
        decision.size = decision.place.box.diagonal();
        decision.confidence = bundle.bond == Bond::Wall ? 0.6 : 0.9;
        choose(decision, actionsFor(bundle), overrides_);
        if (!decision.overridden || decision.chosen.action != Action::Separate || bundle.bond == Bond::Itself) return;
        for (const Link& link : bundle.links) keptApart_.emplace_back(bundle.own, link.other);
    }

    void join(const Bundle& bundle) {
        if (bundle.decision.chosen.action != Action::Unite) return;
        for (const Link& link : bundle.links) {
            auto setsOf = [&](const std::pair<int, int>& pair) -> std::pair<int, int> {
                return std::minmax({sets_.find(pair.first), sets_.find(pair.second)});
            };
            const auto joined = setsOf({bundle.own, link.other});
            if (joined.first != joined.second && std::ranges::count(keptApart_, joined, setsOf) > 0) continue;
            sets_.unite(bundle.own, link.other);
            cut_.push_back(bundle.own);
        }
    }

    std::vector<Union> gather() {
        std::map<int, Union> bySet;
        for (int m = 0; m < int(members_.size()); ++m) {
            Union& set = bySet.try_emplace(sets_.find(m), Union{.largest = m}).first->second;
            set.members.push_back(m);
            if (rankOf(m) < rankOf(set.largest)) set.largest = m;
        }
        for (const int m : cut_) bySet.at(sets_.find(m)).cuts = true;
        for (const auto& [key, bundle] : bundles_) {
            if (bundle.decision.chosen.action != Action::Subtract) continue;
            for (const Link& link : bundle.links) {
                Union& set = bySet.at(sets_.find(link.other));
                set.cuts = true;
                if (std::ranges::count(set.negatives, bundle.own) > 0) continue;
                std::ranges::copy(bySet.at(sets_.find(bundle.own)).members, std::back_inserter(set.negatives));
            }
        }
        std::vector<Union> unions;
        for (auto& [first, set] : bySet) {
            if (isNegative(first)) continue;
            if (set.cuts) cutSets_.insert(first);
            unions.push_back(std::move(set));
        }
        return unions;
    }

    void report(Bundle& bundle, Record& record) {
        Decision& decision = bundle.decision;
        auto isUnited = [&](const Link& link) {
            return sets_.find(link.other) == sets_.find(bundle.own) && cutSets_.contains(sets_.find(bundle.own));
        };
        if (decision.chosen.action == Action::Separate && std::ranges::all_of(bundle.links, isUnited)) {
            if (!decision.overridden) return;
            record.outcome.unapplied.push_back({decision.id, decision.chosen, "another union takes this one in"});
            decision.alternatives = {std::exchange(decision.chosen, {Action::Unite})};
            decision.overridden = false;
        }
        if (decision.chosen.action == Action::Unite && std::ranges::none_of(bundle.links, isUnited))
            decision.reason += ", which is kept apart";
        const bool isFault = bundle.bond <= Bond::Overlap;
        auto isDrawnApart = [&](const Link& link) {
            return !isUnited(link) && neighbours_.apart.contains(std::minmax(bundle.own, link.other));
        };
        if (std::ranges::any_of(bundle.links, isDrawnApart))
            decision.reason += "; facets that crossed there are drawn apart";
        if (isFault && !std::ranges::all_of(bundle.links, isUnited))
            record.outcome.faults.push_back({FaultKind::Intersection, decision.reason, decision.size, decision.place});
        record.add({std::move(decision), isFault ? std::optional(FaultKind::Intersection) : std::nullopt});
    }

    const std::vector<Member>& members_;
    const Neighbours& neighbours_;
    std::optional<bool> unite_;
    const Overrides& overrides_;
    std::map<std::pair<Rank, Bond>, Bundle> bundles_;
    DisjointSets sets_;
    std::vector<std::pair<int, int>> keptApart_;
    std::vector<int> cut_;  ///< A member of each union that was made.
    std::set<int> cutSets_;
};

}  // namespace

std::vector<Union> planUnions(const std::vector<Member>& members, const Neighbours& neighbours,
                              std::optional<bool> unite, const Overrides& overrides, Record& record) {
    return Planner(members, neighbours, unite, overrides).plan(record);
}

}  // namespace brepair::repairing

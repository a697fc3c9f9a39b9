#include "core/pipeline/anchors.h"

#include <algorithm>

#include "core/beautify/beautify.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"

namespace brepair {
namespace {

/// Two subjects are the same only if they are more alike than this, on a scale from 0 to 1.
constexpr double leastLikeness = 0.5;
constexpr std::string_view lock = "lock";

/// 1 for equal boxes, and 0 once a corner is off by `reach` times the diagonal.
double likenessOf(const Box& a, const Box& b, double reach) {
    const double off = std::max(distance(a.low, b.low), distance(a.high, b.high));
    return off == 0 ? 1 : std::max(0.0, 1 - off / (reach * std::max(a.diagonal(), b.diagonal())));
}

/// The decisions and borders of an outcome, as what overrides may be about.
class Subjects {
public:
    Subjects(const Outcome& outcome, const TopoDS_Shape& repaired) : outcome_(outcome) {
        for (const Border& border : outcome.borders) all_[border.id] = {"", &border.place};
        if (!repaired.IsNull() && isMesh(repaired)) mesh_ = meshOf(repaired);
        regionOf_.resize(mesh_.triangles.size());
        for (const Decision& decision : outcome.decisions) {
            all_[decision.id] = {decision.meaning, &decision.place};
            if (decision.id.kind != DecisionKind::Region || regionOf_.empty()) continue;
            for (const int t : decision.place.inputElements) regionOf_[t] = &decision;
        }
        if (regionOf_.empty()) return;
        // A face can be locked whether or not it is.
        for (const Decision& decision : outcome.decisions)
            if (decision.id.kind == DecisionKind::Region) all_[lockIdOf(decision.id)] = {lock, &decision.place};
    }

    bool has(const DecisionId& id) const { return all_.contains(id); }

    Anchor anchorOf(const DecisionId& id) const {
        constexpr int pointsOnRegion = 9;
        const Subject& subject = all_.at(id);
        Anchor anchor{std::string(subject.meaning), subject.place->box};
        if (isRegion(id, subject.meaning)) anchor.points = pointsOn(*subject.place, pointsOnRegion);
        for (const Decision* region : regionsOf(id))
            anchor.points.push_back(innermostOf(pointsOn(region->place, pointsOnRegion)));
        return anchor;
    }

    /// \param taken is not found.
    std::optional<DecisionId> find(DecisionKind kind, const Anchor& anchor, const std::set<DecisionId>& taken) {
        std::multiset<const Decision*> under;
        if (!regionOf_.empty() && !anchor.points.empty() && !locator_) locator_.emplace(mesh_);
        for (const Vec3& point : locator_ ? anchor.points : std::vector<Vec3>())
            under.insert(regionOf_[locator_->nearest(point).triangle]);
        std::optional<DecisionId> best;
        double most = leastLikeness;
        for (const auto& [id, subject] : all_) {
            if (id.kind != kind || subject.meaning != anchor.meaning) continue;
            if (const double likeness = likenessTo(anchor, under, id); likeness > most) {
                most = likeness;
                best = id;
            }
        }
        return best && !taken.contains(*best) ? best : std::nullopt;
    }

private:
    struct Subject {
        std::string_view meaning;
        const Place* place = nullptr;
    };

    bool isRegion(const DecisionId& id, std::string_view meaning) const {
        return !regionOf_.empty() && (id.kind == DecisionKind::Region || meaning == lock);
    }

    /// Those that a regularity on a mesh is between.
    std::set<const Decision*> regionsOf(const DecisionId& id) const {
        std::set<const Decision*> regions;
        if (id.kind != DecisionKind::Regularity || regionOf_.empty() || all_.at(id).meaning == lock) return regions;
        for (const int face : all_.at(id).place->resultElements)
            if (const Decision& owner = outcome_.decisions[outcome_.resultPieces[face]];
                owner.id.kind == DecisionKind::Region)
                regions.insert(&owner);
        return regions;
    }

    /// Each stands for an equal share of the area.
    std::vector<Vec3> pointsOn(const Place& region, int count) const {
        double whole = 0;
        for (const int t : region.inputElements) whole += norm(mesh_.areaVector(t));
        std::vector<Vec3> points;
        double passed = 0;
        for (const int t : region.inputElements) {
            passed += norm(mesh_.areaVector(t));
            while (std::ssize(points) < count && (double(points.size()) + 0.5) * whole <= passed * count)
                points.push_back(mesh_.centroid(t));
        }
        if (points.empty()) points.push_back(region.point);
        return points;
    }

    static Vec3 innermostOf(const std::vector<Vec3>& points) {
        Vec3 middle;
        for (const Vec3& point : points) middle += point / double(points.size());
        return *std::ranges::min_element(points, {}, [&](const Vec3& point) { return distance(point, middle); });
    }

    /// \param under the region at each point of the anchor.
    double likenessTo(const Anchor& anchor, const std::multiset<const Decision*>& under, const DecisionId& id) const {
        constexpr double reachOfFault = 0.2;  // A fault is where the input has it, whatever the release.
        const Subject& subject = all_.at(id);
        if (under.empty()) return likenessOf(anchor.box, subject.place->box, reachOfFault);
        if (isRegion(id, subject.meaning)) {
            const auto held = std::ranges::count_if(
                under, [&](const Decision* region) { return region != nullptr && &region->place == subject.place; });
            return std::min(double(held) / double(under.size()), likenessOf(anchor.box, subject.place->box, 1));
        }
        // The share of all their regions that both have (Jaccard's index).
        const std::set<const Decision*> now = regionsOf(id);
        std::set<const Decision*> all = now;
        all.insert(under.begin(), under.end());
        const auto both = std::ranges::count_if(now, [&](const Decision* region) { return under.contains(region); });
        return double(both) / double(all.size());
    }

    const Outcome& outcome_;
    std::map<DecisionId, Subject> all_;
    Mesh mesh_;
    std::vector<const Decision*> regionOf_;  ///< For each triangle.
    std::optional<Locator> locator_;
};

}  // namespace

Overrides withAnchors(Overrides overrides, const Outcome& outcome, const TopoDS_Shape& repaired) {
    std::set<DecisionId> ids = overrides.subjects();
    std::erase_if(ids, [&](const DecisionId& id) {
        return overrides.anchorOf(id) != nullptr || id.kind == DecisionKind::Instruction;
    });
    if (ids.empty()) return overrides;
    const Subjects subjects(outcome, repaired);
    for (const DecisionId& id : ids)
        if (subjects.has(id))
            if (Anchor anchor = subjects.anchorOf(id); !anchor.box.empty()) overrides.setAnchor(id, std::move(anchor));
    return overrides;
}

Renames followAnchors(const Overrides& overrides, const Outcome& outcome, const TopoDS_Shape& repaired) {
    std::set<DecisionId> taken = overrides.subjects();
    std::set<DecisionId> lost = taken;
    std::erase_if(lost, [&](const DecisionId& id) {
        return id.kind == DecisionKind::Instruction || !overrides.anchorOf(id) || outcome.find(id) != nullptr;
    });
    if (lost.empty()) return {};
    Subjects subjects(outcome, repaired);
    Renames renames;
    for (const DecisionId& id : lost)
        if (!subjects.has(id))
            if (const auto now = subjects.find(id.kind, *overrides.anchorOf(id), taken))
                taken.insert(renames[id] = *now);
    return renames;
}

}  // namespace brepair

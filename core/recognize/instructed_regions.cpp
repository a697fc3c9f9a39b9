#include "core/recognize/instructed_regions.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <queue>
#include <set>
#include <stdexcept>

#include "core/geometry/id_set.h"
#include "core/geometry/parallel.h"
#include "core/geometry/triangle.h"
#include "core/recognize/brush.h"
#include "core/recognize/growth.h"
#include "core/recognize/overrule.h"

namespace brepair {
namespace {

/// Why an instruction cannot be followed. It is thrown before anything has changed.
struct Refusal : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Relabels triangles. The regions' own lists of them are stale until `finish`.
class RegionEditor {
public:
    explicit RegionEditor(const Recognition& known)
        : known_(known),
          survey_(known.survey),
          brush_(survey_),
          regions_(known.segmentation),
          scratch_(survey_.areas.size()) {}

    /// \returns what was done. \throws Refusal
    std::string follow(const Instruction& instruction) {
        const auto& [id, choice, points] = instruction;
        if (points.empty()) throw Refusal("it has no points");
        if (choice.value.value_or(0) < 0) throw Refusal("the radius of its brush is below 0");
        for (const Vec3& point : points)
            if (distance(survey_.mesh.centroid(brush_.triangleAt(point)), point) > survey_.size)
                throw Refusal("its points are not on this part");
        touched_.clear();
        if (choice.action == Action::Split) return split(points);
        std::vector<int> triangles = choice.value ? brush_.trianglesUnder(points, *choice.value)
                                                  : brush_.growFrom(points.front(), known_.errors.noise);
        if (choice.action == Action::Ignore) return ignore(withRemnants(std::move(triangles)));
        if (choice.action == Action::Fit) return paint(std::move(triangles), {});
        return paint(std::move(triangles), SurfaceKind(int(choice.action) - int(Action::Plane)));
    }

    void divide(std::span<const int> marks) {
        for (int r = 0; r < std::ssize(known_.segmentation.regions); ++r) {
            const Region& whole = known_.segmentation.regions[r];
            std::map<int, std::vector<int>> pieces;
            for (const int t : whole.triangles) pieces[marks[t]].push_back(t);
            if (pieces.size() < 2) continue;
            for (const auto& [mark, triangles] : pieces) {
                regions_.regions.push_back(whole);
                for (const int t : triangles) give(t, int(regions_.regions.size()) - 1);
            }
        }
    }

    /// The labels that the last instruction gave.
    const std::set<int>& touched() const { return touched_; }

    /// \param labels gets, for each region, what its triangles were labelled.
    Recognition finish(std::vector<int>& labels) && {
        const std::vector<int> labelOf = regions_.regionOf;
        Recognition made{survey_, known_.errors, std::move(regions_)};
        regroup(made.survey, made.segmentation);
        const Decision none;
        std::vector<const Decision*> before;
        for (const Region& region : made.segmentation.regions) {
            const int label = labels.emplace_back(labelOf[region.triangles.front()]);
            before.push_back(label < std::ssize(known_.decisions) ? &known_.decisions[label] : &none);
        }
        made.decisions = decisionsFor(made.survey, made.segmentation, before);
        for (size_t r = 0; r < before.size(); ++r) {
            Decision& decision = made.decisions[r];
            const bool heir =
                before[r] != &none && (r == 0 || before[r] != before[r - 1]);  // The largest piece is first.
            made.distances.push_back(decision.id == before[r]->id
                                         ? known_.distances[labels[r]]
                                         : distanceOf(made.survey, made.segmentation.regions[r]));
            made.ids.push_back(heir ? known_.ids[labels[r]] : decision.id.hash);
            if (heir) decision.id = before[r]->id;
            decision.overridden = chosen_.contains(labels[r]);
            if (decision.overridden) decision.confidence = 1;
        }
        return made;
    }

private:
    const Region& regionAt(int triangle) const { return regions_.regions[regions_.regionOf[triangle]]; }

    void give(int triangle, int label) {
        regions_.regionOf[triangle] = label;
        touched_.insert(label);
        chosen_.insert(label);
    }

    Brush::Fit fitTo(std::span<const int> triangles, std::optional<SurfaceKind> kind) const {
        constexpr double furthestShare = 0.1;  // Of the extent; beyond it the surface would stand for something else.
        const auto fit = brush_.fit(triangles, kind);
        if (!fit) throw Refusal(fmt::format("no {} follows its triangles", kind ? nameOf(*kind) : "surface"));
        Box box;
        for (const int t : triangles) box.add(boxOf(survey_.mesh, t));
        if (!(fit->most <= std::max(furthestShare * box.diagonal(), known_.errors.stray)))
            throw Refusal(
                fmt::format("the best {} misses a vertex by {:.3g} mm", nameOf(fit->surface.kind), fit->most));
        return *fit;
    }

    void addFace(const Brush::Fit& fit, std::span<const int> triangles) {
        Region& region = regions_.regions.emplace_back(Region{fit.surface, {}, std::max(fit.most, regions_.noise)});
        if (known_.errors.isScan()) region.doubt = std::max(known_.errors.sigma, fit.usual / 2);
        for (const int t : triangles) give(t, int(regions_.regions.size()) - 1);
    }

    /// The new face also takes what fits it better than it fits its own, and the crumbs that are then left.
    std::string paint(std::vector<int> triangles, std::optional<SurfaceKind> kind) {
        const Brush::Fit fit = fitTo(triangles, kind);
        auto fitsBetter = [&](int t) {
            const Region& own = regionAt(t);
            return own.faceted || own.surface.spline ||
                   missOf(survey_, fit.surface, t) <= missOf(survey_, own.surface, t) + regions_.noise / 2;
        };
        brush_.spread(fit.surface, std::max(regions_.noise, 2 * fit.usual), fitsBetter, triangles);
        addCrumbs(fit, triangles);
        addFace(fit, triangles);
        return fmt::format("{} triangles made one {}", triangles.size(), nameOf(fit.surface.kind));
    }

    void addCrumbs(const Brush::Fit& fit, std::vector<int>& triangles) {
        std::vector<bool> taken(survey_.areas.size());
        std::set<int> robbed;
        for (const int t : triangles) {
            taken[t] = true;
            robbed.insert(regions_.regionOf[t]);
        }
        const std::vector<int> left =
            indicesWhere(int(taken.size()), [&](int t) { return !taken[t] && robbed.contains(regions_.regionOf[t]); });
        auto withinOne = [&](int h) { return regions_.regionOf[h / 3] == regions_.regionOf[survey_.beyond(h)]; };
        auto isNear = [&](int t) { return missOf(survey_, fit.surface, t) <= std::max(fit.most, regions_.tolerance); };
        auto touches = [&](int t) {
            const std::array others{survey_.beyond(3 * t), survey_.beyond(3 * t + 1), survey_.beyond(3 * t + 2)};
            return std::ranges::any_of(others, [&](int other) { return other >= 0 && taken[other]; });
        };
        const size_t painted = triangles.size();
        for (const std::vector<int>& piece : piecesOf(survey_, left, scratch_, withinOne))
            if (piece.size() < painted && std::ranges::all_of(piece, isNear) && std::ranges::any_of(piece, touches))
                triangles.insert(triangles.end(), piece.begin(), piece.end());
    }

    /// A face that is mostly marked goes whole, or what is left of it would take the area back.
    std::vector<int> withRemnants(std::vector<int> triangles) const {
        std::vector<double> balances(regions_.regions.size());
        for (const int t : triangles) balances[regions_.regionOf[t]] += 2 * survey_.areas[t];
        for (size_t t = 0; t < survey_.areas.size(); ++t) balances[regions_.regionOf[t]] -= survey_.areas[t];
        for (int t = 0; t < int(survey_.areas.size()); ++t)
            if (balances[regions_.regionOf[t]] > 0) triangles.push_back(t);
        makeSet(triangles);
        return triangles;
    }

    /// The faces around an area take it, each where it is the nearest.
    std::string ignore(const std::vector<int>& triangles) {
        using Offer = std::tuple<double, int, int>;
        std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
        scratch_.clear();
        for (const int t : triangles) scratch_.add(t);
        auto offer = [&](int t, int label) {
            if (const Region& region = regions_.regions[label]; !region.faceted)
                offers.emplace(missOf(survey_, region.surface, t), t, label);
        };
        for (const int t : triangles)
            for (int h = 3 * t; h < 3 * t + 3; ++h)
                if (const int next = survey_.beyond(h); next >= 0 && !scratch_.has(next))
                    offer(t, regions_.regionOf[next]);
        if (offers.empty()) throw Refusal("no true face borders on it; mark a little more");
        while (!offers.empty()) {
            const auto [miss, t, label] = offers.top();
            offers.pop();
            if (!scratch_.remove(t)) continue;
            give(t, label);
            for (int h = 3 * t; h < 3 * t + 3; ++h)
                if (const int next = survey_.beyond(h); next >= 0 && scratch_.has(next)) offer(next, label);
        }
        return fmt::format("{} triangles ignored", triangles.size());
    }

    std::string split(const std::vector<Vec3>& stroke) {
        if (stroke.size() < 2) throw Refusal("a stroke needs two points");
        std::map<int, int> votes;
        for (const Vec3& point : stroke) ++votes[regions_.regionOf[brush_.triangleAt(point)]];
        const int label = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
        std::vector<Vec3> lefts;
        for (size_t i = 1; i < stroke.size(); ++i)
            lefts.push_back(cross(survey_.normals[brush_.triangleAt(stroke[i])], stroke[i] - stroke[i - 1]));
        std::array<std::vector<int>, 2> halves;
        for (const int t :
             indicesWhere(int(survey_.areas.size()), [&](int u) { return regions_.regionOf[u] == label; })) {
            const Vec3 middle = survey_.mesh.centroid(t);
            std::pair nearest(Box::huge, 0.0);
            for (size_t i = 1; i < stroke.size(); ++i) {
                const Vec3 offset = middle - nearestOnSegment(middle, stroke[i - 1], stroke[i]);
                nearest = std::min(nearest, std::pair(norm(offset), dot(offset, lefts[i - 1])));
            }
            halves[int(nearest.second > 0)].push_back(t);
        }
        if (halves[0].empty() || halves[1].empty()) throw Refusal("the stroke does not cross a face");
        const std::array fits{fitTo(halves[0], {}), fitTo(halves[1], {})};
        for (int k = 0; k < 2; ++k) addFace(fits[k], halves[k]);
        return fmt::format("a face split into a {} and a {}", nameOf(fits[0].surface.kind),
                           nameOf(fits[1].surface.kind));
    }

    const Recognition& known_;
    const Survey& survey_;
    Brush brush_;
    Segmentation regions_;
    Marks scratch_;
    std::set<int> chosen_, touched_;
};

}  // namespace

Recognition divideRegions(const Recognition& known, std::span<const int> labels) {
    RegionEditor editor(known);
    editor.divide(labels);
    std::vector<int> origins;
    return std::move(editor).finish(origins);
}

InstructedRegions instructRegions(const Recognition& known, std::span<const Instruction> instructions) {
    RegionEditor editor(known);
    std::vector<Decision> decisions;
    std::vector<std::set<int>> touched;
    std::vector<UnappliedOverride> unapplied;
    for (const Instruction& instruction : instructions) {
        try {
            decisions.push_back(instruction.done(editor.follow(instruction)));
            touched.push_back(editor.touched());
        } catch (const Refusal& refusal) {
            unapplied.push_back(instruction.refused(refusal.what()));
        }
    }
    std::vector<int> labels;
    Recognition made = std::move(editor).finish(labels);
    for (size_t d = 0; d < decisions.size(); ++d)
        decisions[d].place.inputElements =
            indicesWhere(int(labels.size()), [&](int r) { return touched[d].contains(labels[r]); });
    return {std::move(made), std::move(decisions), std::move(unapplied)};
}

}  // namespace brepair

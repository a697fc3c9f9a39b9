#include "core/recognize/contest.h"

#include <algorithm>
#include <deque>
#include <map>
#include <queue>
#include <set>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/surface_fit.h"
#include "core/recognize/seeds.h"

namespace brepair {
namespace {

struct Candidate {
    Region region;
    Evidence evidence;
    bool borrowedAxis = false;
};

/// Triangles explained, less a charge for each step up in generality.
double scoreOf(const Candidate& candidate) {
    const auto rank = double(candidate.region.surface.kind);
    return double(candidate.region.triangles.size()) * (1 - 0.02 * rank) - 0.3 * rank;
}

struct Sweep {
    SurfaceKind kind;
    AreaShape shape;
    size_t points;
    bool shunsFlats = false;  ///< Keeps out of flats of two or more triangles, which may be tangent faces.
};

/// Simple kinds go first, since what they cover needs no other seed. Small areas fit inside small faces; large ones
/// give steadier fits.
constexpr std::array<Sweep, 9> sweeps{{{SurfaceKind::Cylinder, AreaShape::Strip, 6},
                                       {SurfaceKind::Cone, AreaShape::Strip, 8},
                                       {SurfaceKind::Cylinder, AreaShape::Round, 9},
                                       {SurfaceKind::Sphere, AreaShape::Round, 7},
                                       {SurfaceKind::Cone, AreaShape::Round, 11},
                                       {SurfaceKind::Torus, AreaShape::Round, 11},
                                       {SurfaceKind::Torus, AreaShape::Round, 22},
                                       {SurfaceKind::Cylinder, AreaShape::Round, 7, true},
                                       {SurfaceKind::Cone, AreaShape::Round, 9, true}}};

/// In a mesh of more triangles than this, every narrow band of a curved face fits a simpler surface, and proposing them
/// all would take long. Seeds of these many points, which only the true surface fits, go first.
constexpr size_t denseMesh = 60000;
constexpr std::array<size_t, 2> wideAreas{600, 100};

class Contest {
public:
    Contest(const Survey& survey, double tolerance, bool strict, Segmentation& segmentation, Fineness& fineness)
        : survey_(survey),
          tolerance_(tolerance),
          strict_(strict),
          segmentation_(segmentation),
          fineness_(fineness),
          grower_(survey, segmentation),
          gatherer_(survey),
          scratch_(survey.areas.size()),
          open_(survey.bySize),
          cover_(survey.areas.size(), -1) {
        for (auto& latest : latestOfKind_) latest.assign(survey.areas.size(), -1);
    }

    bool hold() {
        if (strict_ && isDense())
            for (const size_t points : wideAreas) proposeFromWideAreas(points);
        if (strict_) proposePlanes();
        for (const Region& region : segmentation_.regions) proposeCoaxial(region);
        size_t derived = 0;
        for (const Sweep& sweep : sweeps) {
            proposeFromSeeds(sweep);
            for (; derived < candidates_.size(); ++derived)
                if (candidates_[derived].evidence.strong) proposeCoaxial(candidates_[derived].region);
        }
        proposeAcrossBands();
        return award();
    }

private:
    bool isDense() const { return survey_.areas.size() > denseMesh; }
    bool isOpen(int t) const { return segmentation_.isFree(t) && cover_[t] < 0; }

    /// Largest first.
    const std::vector<int>& openBySize() {
        std::erase_if(open_, [&](int t) { return !isOpen(t); });
        return open_;
    }

    const Surface* surfaceAt(int t) const {
        if (!segmentation_.isFree(t)) return &segmentation_.regions[segmentation_.regionOf[t]].surface;
        return cover_[t] < 0 ? nullptr : &candidates_[cover_[t]].region.surface;
    }

    /// Whether one candidate or large growth of this kind has all these triangles already.
    bool isProposed(SurfaceKind kind, std::span<const int> triangles) const {
        auto isShared = [&](const std::vector<int>& owners) {
            const int first = owners.empty() ? -1 : owners[triangles.front()];
            return first >= 0 && std::ranges::all_of(triangles, [&](int t) { return owners[t] == first; });
        };
        return isShared(latestOfKind_[size_t(kind)]) || isShared(lastGrowth_[size_t(kind)]);
    }

    /// In a dense mesh, a band that is refused or outscored would be grown again from each of its triangles.
    void noteGrowth(const Region& region) {
        constexpr size_t large = 32;
        if (!isDense() || region.triangles.size() < large) return;
        std::vector<int>& last = lastGrowth_[size_t(region.surface.kind)];
        last.resize(cover_.size(), -1);
        for (const int t : region.triangles) last[t] = growths_;
        ++growths_;
    }

    void propose(Region region, bool borrowedAxis) {
        const Surface& surface = region.surface;
        noteGrowth(region);
        if (region.triangles.size() < 2 || surface.radius + std::abs(surface.majorRadius) > largestRadius(survey_))
            return;
        const Evidence evidence = evidenceFor(survey_, region, borrowedAxis, scratch_);
        if (!evidence.strong && evidence.surprise <= 0 && surface.kind != SurfaceKind::Plane) return;
        // A torus that crosses its axis is rare in a design, but follows many a scrap of a free-form face.
        if (surface.kind == SurfaceKind::Torus && surface.majorRadius < 0.9 * surface.radius &&
            evidence.surprise < (strict_ ? 40 : 200))
            return;
        const int id = int(candidates_.size());
        const Candidate& candidate = candidates_.emplace_back(Candidate{std::move(region), evidence, borrowedAxis});
        auto& latest = latestOfKind_[size_t(candidate.region.surface.kind)];
        for (const int t : candidate.region.triangles) {
            if (latest[t] < 0 || scoreOf(candidates_[latest[t]]) < scoreOf(candidate)) latest[t] = id;
            if (evidence.strong && (cover_[t] < 0 || scoreOf(candidates_[cover_[t]]) < scoreOf(candidate)))
                cover_[t] = id;
        }
    }

    void proposePlanes() {
        std::vector<bool> done(cover_.size());
        for (const int t : openBySize()) {
            if (done[t] || !isOpen(t)) continue;
            Region region = grower_.growFlat(t, tolerance_);
            for (const int member : region.triangles) done[member] = true;
            propose(std::move(region), false);
        }
    }

    void proposeFromWideAreas(size_t points) {
        auto usable = [&](int t) { return isOpen(t); };
        std::vector<bool> tried(cover_.size());
        for (const int t : openBySize()) {
            if (tried[t] || !isOpen(t)) continue;
            const PointArea area = gatherer_.gather(t, AreaShape::Round, points, -1, usable);
            const bool wide = area.points.size() >= points;
            for (size_t i = 0; i < area.triangles.size() / (wide ? 2 : 1); ++i) tried[area.triangles[i]] = true;
            if (const auto surface = wide ? fitWideSeed(survey_, area, tolerance_) : std::nullopt)
                propose(grower_.grow(*surface, area.triangles, tolerance_, area.points.size()), false);
        }
    }

    void proposeFromSeeds(const Sweep& sweep) {
        if (sweep.shunsFlats && !strict_) return;
        auto usable = [&](int t) { return isOpen(t) && !(sweep.shunsFlats && latestOfKind_[0][t] >= 0); };
        std::vector<bool> tried(cover_.size());
        DisjointSets areas(cover_.size());
        for (const int t : openBySize())
            for (int h = 3 * t; h < 3 * t + 3; ++h)
                if (survey_.isSmooth(h) && isOpen(survey_.beyond(h))) areas.unite(t, survey_.beyond(h));
        std::vector<int> seeds(cover_.size());
        for (const int t : openBySize()) {
            if (tried[t] || !usable(t)) continue;
            if (segmentation_.limit.passed()) return;
            // The more seeds a smooth area has taken in vain, the likelier it is free-form, and the further apart the
            // next are. That bounds the time on organic shapes.
            int& inVain = seeds[areas.find(t)];
            constexpr int patience = 40;
            if (++inVain > patience)
                for (const int near :
                     gatherer_.gather(t, AreaShape::Round, sweep.points * inVain / (2 * patience), -1, usable)
                         .triangles)
                    tried[near] = true;
            const PointArea area = gatherer_.gather(t, sweep.shape, sweep.points, tolerance_, usable);
            for (size_t i = 0; i <= area.triangles.size() / 4; ++i) tried[area.triangles[i]] = true;
            proposeFrom(area, sweep.kind);
            if (!isOpen(t)) inVain /= 2;
        }
    }

    /// Narrow parts of a cone or a torus pass for cylinders, and so hide it from the sweeps.
    void proposeAcrossBands() {
        std::set<std::pair<int, int>> tried;
        auto isRuled = [&](int t) {
            return cover_[t] >= 0 &&
                   (surfaceAt(t)->kind == SurfaceKind::Cylinder || surfaceAt(t)->kind == SurfaceKind::Cone);
        };
        for (int h = 0; h < int(survey_.twins.size()); ++h) {
            const int a = h / 3;
            const int b = survey_.beyond(h);
            if (!survey_.isSmooth(h) || cover_[a] >= cover_[b] || !isRuled(a) || !isRuled(b) ||
                !tried.emplace(cover_[a], cover_[b]).second)
                continue;
            const auto& first = candidates_[cover_[a]].region.triangles;
            const auto& second = candidates_[cover_[b]].region.triangles;
            if (first.size() > 4 * second.size() || second.size() > 4 * first.size()) continue;
            for (const Sweep sweep :
                 {Sweep{SurfaceKind::Cone, AreaShape::Round, 24}, Sweep{SurfaceKind::Torus, AreaShape::Round, 40}})
                proposeFrom(
                    gatherer_.gather(a, sweep.shape, sweep.points, tolerance_,
                                     [&](int t) { return segmentation_.isFree(t) && (cover_[t] < 0 || isRuled(t)); }),
                    sweep.kind);
        }
    }

    void proposeFrom(const PointArea& area, SurfaceKind kind) {
        if (int(area.points.size()) <= freedomsOf(kind) || isProposed(kind, area.triangles)) return;
        const auto surface = fitSeed(survey_, area, kind, tolerance_);
        if (surface && maxDistance(*surface, area.points) <= tolerance_)
            propose(grower_.grow(*surface, area.triangles, tolerance_, area.points.size()), false);
    }

    /// Chamfers and blends share the axis of the face beside them, and a band between two parallels of a torus or a
    /// sphere is first seen as a cone.
    void proposeCoaxial(const Region& source) {
        if (!source.surface.hasAxis()) return;
        for (const int t : source.triangles) {
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                const int next = survey_.beyond(h);
                if (next < 0 || !segmentation_.isFree(next) || !isParallel(source, h)) continue;
                const Surface* known = surfaceAt(next);
                if (known == &source.surface ||
                    (known != nullptr && known->kind != SurfaceKind::Cone && known->kind != SurfaceKind::Cylinder))
                    continue;
                if (known == nullptr)
                    proposeAbout(axisOf(source.surface), {next}, SurfaceKind::Cylinder, SurfaceKind::Cone);
                if (source.surface.kind != SurfaceKind::Torus && survey_.isSmooth(h) && segmentation_.isFree(t))
                    proposeAbout(axisOf(source.surface), {next, t}, SurfaceKind::Sphere, SurfaceKind::Torus);
                for (int g = 3 * next; known == nullptr && g < 3 * next + 3; ++g)
                    if (survey_.isSmooth(g) && survey_.beyond(g) != t && isOpen(survey_.beyond(g)))
                        proposeAbout(axisOf(source.surface), {next, survey_.beyond(g)}, SurfaceKind::Sphere,
                                     SurfaceKind::Torus);
            }
        }
    }

    /// Whether a half-edge is a chord of a circle about the region's axis.
    bool isParallel(const Region& region, int halfEdge) const {
        const auto a = profileOf(axisOf(region.surface), survey_.start(halfEdge));
        const auto b = profileOf(axisOf(region.surface), survey_.end(halfEdge));
        return std::hypot(a.radius - b.radius, a.height - b.height) <= 4 * tolerance_;
    }

    /// Proposes the simpler of two kinds about an axis if it fits the triangles, else the other.
    void proposeAbout(const Axis& axis, const std::vector<int>& triangles, SurfaceKind simpler, SurfaceKind other) {
        if (isProposed(simpler, triangles) || isProposed(other, triangles)) return;
        const std::vector<Vec3> points = survey_.pointsOf(triangles);
        for (const SurfaceKind kind : {simpler, other}) {
            const auto surface = fitAbout(axis, kind, points);
            if (!surface || !(maxDistance(*surface, points) <= tolerance_)) continue;
            const Surface sided = facing(survey_, *surface, triangles.front());
            propose(grower_.growAbout(sided, triangles, tolerance_, 10), true);
            return;
        }
    }

    /// Whether a simpler surface explains most of the area, so that this one has only reached out to a few triangles
    /// more.
    bool isOutdone(const Region& region) const {
        constexpr double most = 0.8;
        double total = 0;
        std::map<int, double> shared;
        for (const int t : region.triangles) {
            total += survey_.areas[t];
            for (size_t kind = 0; kind < size_t(region.surface.kind); ++kind)
                if (const int other = latestOfKind_[kind][t];
                    other >= 0 && (kind == 0 || candidates_[other].evidence.strong))
                    shared[other] += survey_.areas[t];
        }
        return std::ranges::any_of(shared, [&](const auto& entry) { return entry.second > most * total; });
    }

    bool isCredible(const Candidate& candidate) {
        const Evidence& evidence = candidate.evidence;
        if (isOutdone(candidate.region)) return false;
        if (!evidence.strong && candidate.region.surface.kind == SurfaceKind::Plane) return false;
        // The corners of a chamfered cube lie on a sphere. Unless there are very many, facets that pass both of the
        // exporter's limits are design.
        const bool tooCoarse =
            fineness_.step > 0 && evidence.step > 1.5 * fineness_.step && evidence.sag > 4 * fineness_.sag;
        if (tooCoarse && candidate.region.triangles.size() < 100) return false;
        if (evidence.strong && strict_) return true;
        if (!evidence.strong && evidence.surprise < 3) return false;
        const Surroundings around = surroundingsOf(
            survey_, candidate.region, [&](int t) { return surfaceAt(t); }, scratch_);
        if (!strict_ && around.known < 0.7) return false;
        if (evidence.strong) return true;
        const bool asFine = fineness_.allows(evidence.step, evidence.sag);
        switch (candidate.region.surface.kind) {
            case SurfaceKind::Sphere: return asFine && around.tangent > 0.7 && evidence.step <= maxSmoothBend;
            case SurfaceKind::Torus:
                return evidence.stations >= 3 &&
                       (evidence.even ? asFine || around.tangent > 0.3 : around.tangent > 0.6);
            default: break;
        }
        if (evidence.stations < 3) return candidate.borrowedAxis && asFine && around.tangent > 0.3;
        if (around.tangent > 0.1)
            return evidence.even || (asFine && (evidence.stations > 3 || around.tangent + around.sharp > 0.9));
        return asFine && (evidence.even || candidate.borrowedAxis);
    }

    bool award() {
        std::priority_queue<std::pair<double, int>> queue;
        for (int id = 0; id < int(candidates_.size()); ++id) {
            queue.emplace(scoreOf(candidates_[id]), id);
            const Candidate& candidate = candidates_[id];
            if (strict_ && candidate.evidence.strong && candidate.region.surface.kind == SurfaceKind::Cylinder)
                fineness_.add(candidate.evidence);
        }
        const size_t before = segmentation_.regions.size();
        while (!queue.empty()) {
            const int id = queue.top().second;
            queue.pop();
            Region& region = candidates_[id].region;
            // What the vertices do not prove, the chords must bear out.
            const bool proven = strict_ && candidates_[id].evidence.surprise > 40;
            const double highestSag =
                tolerance_ + (proven || fineness_.sag == 0
                                  ? 5 * std::max(fineness_.sag, candidates_[id].evidence.sag)
                                  : std::max(3 * fineness_.sag, (strict_ ? 1e-3 : 4e-4) * survey_.size));
            auto isLost = [&](int t) {
                // A flat whose corners happen to lie on the surface is far coarser than any true facet.
                return !segmentation_.isFree(t) ||
                       (region.surface.kind != SurfaceKind::Plane && sagOf(survey_, region.surface, t) > highestSag);
            };
            if (std::erase_if(region.triangles, isLost) == 0) {
                if (isCredible(candidates_[id])) segmentation_.add(region);
                continue;
            }
            for (std::vector<int>& piece : piecesOf(survey_, region.triangles, scratch_)) {
                Candidate rest{{region.surface, std::move(piece), tolerance_}, {}, candidates_[id].borrowedAxis};
                rest.evidence = evidenceFor(survey_, rest.region, rest.borrowedAxis, scratch_);
                queue.emplace(scoreOf(rest), int(candidates_.size()));
                candidates_.push_back(std::move(rest));
            }
        }
        return segmentation_.regions.size() > before;
    }

    const Survey& survey_;
    double tolerance_;
    bool strict_;
    Segmentation& segmentation_;
    Fineness& fineness_;
    Grower grower_;
    AreaGatherer gatherer_;
    Marks scratch_;
    std::deque<Candidate> candidates_;
    std::vector<int> open_;
    std::vector<int> cover_;                        ///< For each triangle, the best strong candidate on it.
    std::array<std::vector<int>, 5> latestOfKind_;  ///< Likewise the best candidate of each kind, strong or not.
    std::array<std::vector<int>, 5> lastGrowth_;    ///< Likewise the last growth of each kind that was noted.
    int growths_ = 0;
};

}  // namespace

bool holdContest(const Survey& survey, double tolerance, bool strict, Segmentation& segmentation, Fineness& fineness) {
    return !segmentation.limit.passed() && Contest(survey, tolerance, strict, segmentation, fineness).hold();
}

}  // namespace brepair

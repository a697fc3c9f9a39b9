#include "core/recognize/search.h"

#include <Message_ProgressScope.hxx>

#include <algorithm>
#include <unordered_set>

#include "core/geometry/digest.h"
#include "core/geometry/errors.h"
#include "core/geometry/parallel.h"
#include "core/geometry/quantile.h"
#include "core/recognize/growth.h"
#include "core/recognize/moves.h"
#include "core/recognize/reliefs.h"
#include "core/recognize/stations.h"

namespace brepair {
namespace {

constexpr int none = Labelling::none;

/// Large areas give steady fits, and go first; small ones fit inside small faces.
struct Sweep {
    AreaShape shape;
    size_t points;
};
constexpr std::array<Sweep, 3> sweepsOfScans{{{AreaShape::Round, 120}, {AreaShape::Round, 40}, {AreaShape::Round, 16}}};
constexpr std::array<Sweep, 4> sweepsOfTessellations{
    {{AreaShape::Round, 24}, {AreaShape::Strip, 10}, {AreaShape::Round, 11}, {AreaShape::Strip, 6}}};

class Search {
public:
    Search(Cost& cost, const TimeLimit& limit, Message_ProgressScope& scope)
        : cost_(cost),
          survey_(cost.survey),
          scan_(cost.errors.isScan()),
          limit_(limit),
          scope_(scope),
          labelling_(cost),
          moves_(cost, labelling_),
          gatherer_(survey_),
          order_(survey_.bySize) {
        if (!scan_) return;
        std::vector<double> doubts;
        doubts.reserve(order_.size());
        for (const auto& [a, b, c] : survey_.mesh.triangles)
            doubts.push_back(cost.errors.sigmas[a] + cost.errors.sigmas[b] + cost.errors.sigmas[c]);
        std::ranges::stable_sort(order_, {}, [&](int t) { return doubts[t]; });
    }

    void run() {
        if (!scan_) seedPlanes(cost_.ofFreeTriangle());
        for (const Sweep& sweep : scan_ ? std::span<const Sweep>(sweepsOfScans) : sweepsOfTessellations) {
            seed(sweep);
            improve();
            if (!scan_ && &sweep == &sweepsOfTessellations[1]) learnChord();
        }
        if (!scan_) {
            seedPlanes(cost_.ofFreeTriangle() / 4);
            borrowAxes();
            borrowSurfaces();
        }
        for (int round = 0; round < 3; ++round) improve();
        if (!scan_) return;
        coverWithReliefs(cost_, labelling_, limit_);
        for (int round = 0; round < 2; ++round) dissolveAll();
    }

    void report(Segmentation& segmentation) {
        for (const int face : facesBySize()) {
            Region region{labelling_.surfaceOf(face), labelling_.trianglesOf(face), segmentation.noise};
            if (scan_)
                region.doubt = doubtOf(region.triangles);
            else
                region.tolerance = toleranceOf(region);
            segmentation.add(std::move(region));
        }
        regroup(survey_, segmentation);
    }

private:
    /// Whether the time is up. \throws Cancelled
    bool isOver() const {
        if (scope_.UserBreak()) throw Cancelled();
        return limit_.passed();
    }

    /// What is left of the rounding and the warp does not average out, so a face is little surer than its best points.
    double doubtOf(std::span<const int> triangles) const {
        constexpr double share = 0.8;
        double weight = 0;
        double information = 0;
        for (const int t : triangles) {
            weight += cost_.weightOf(t);
            information += cost_.weightOf(t) / std::pow(cost_.errors.sigmas[survey_.mesh.triangles[t][0]], 2);
        }
        return information > 0 ? share * std::sqrt(weight / information) : cost_.errors.sigma;
    }

    /// The noise, unless many of its vertices stray beyond that.
    double toleranceOf(const Region& region) const {
        std::vector<double> misses;
        for (const Vec3& point : survey_.pointsOf(region.triangles)) misses.push_back(distance(region.surface, point));
        return quantile(misses, 0.7) > region.tolerance ? std::ranges::max(misses) : region.tolerance;
    }

    /// From the cylinders that have too many stations to be anything else.
    void learnChord() {
        constexpr int certainStations = 7;
        // A face is divided into whole steps, and a doubly curved one has the chord heights of two directions.
        constexpr double reserve = 3;
        constexpr double leastShare = 2e-4;  // Of the size.
        double highest = 0;
        for (const int face : facesBySize()) {
            const Surface& surface = labelling_.surfaceOf(face);
            if (surface.kind != SurfaceKind::Cylinder) continue;
            const std::vector<int>& triangles = labelling_.trianglesOf(face);
            if (stationsOf(surface, survey_.pointsOf(triangles), 2 * cost_.errors.noise).count < certainStations)
                continue;
            std::vector<double> sags;
            sags.reserve(triangles.size());
            for (const int t : triangles) sags.push_back(sagOf(survey_, surface, t));
            highest = std::max(highest, quantile(sags, 0.5));
        }
        if (highest == 0) return;
        cost_.lowerChordTo(std::max(reserve * highest, leastShare * survey_.size));
        labelling_.recost();
        tried_.clear();
    }

    /// Whether a triangle is so dear that another surface may pay.
    bool isOpen(int t) const { return labelling_.burdenOf(t) > (scan_ ? 0.4 : 0.25) * cost_.ofFreeTriangle(); }

    /// From each triangle that costs so much.
    void seedPlanes(double dear) {
        for (const int t : order_)
            if (labelling_.costOfTriangle(t) >= dear && !isOver()) moves_.expand({planeOf(survey_, t)}, {&t, 1}, false);
    }

    void seed(const Sweep& sweep) {
        std::vector<bool> tried(order_.size());
        for (const int t : order_) {
            if (tried[t] || !isOpen(t)) continue;
            if (isOver()) return;
            const PointArea area = gatherer_.gather(t, sweep.shape, sweep.points, -1, [&](int u) { return isOpen(u); });
            const size_t count = area.triangles.size();
            for (size_t i = 0; i < (area.points.size() < sweep.points ? count : (2 * count + 4) / 5); ++i)
                tried[area.triangles[i]] = true;
            uint64_t key = 0;
            for (const int u : area.triangles) key += scramble(u);
            if (2 * area.points.size() < sweep.points || !tried_.insert(key).second) continue;
            const Proposal proposal = Fitter(cost_, area.triangles).cheapest({}, moves_.surfacesNear(area.triangles));
            if (proposal.cost == Box::huge || proposal.cost - proposal.price > moves_.burdenOf(area.triangles) / 2)
                continue;
            const std::vector<int> reached = moves_.expand(proposal, area.triangles, true);
            if (reached.size() > 2 * count)
                for (const int u : reached) tried[u] = true;
        }
    }

    /// Small faces try the curved surfaces of larger ones, anywhere in the part.
    void borrowSurfaces() {
        constexpr int fewestToLend = 6;
        constexpr int mostToBorrow = 24;
        const std::vector<int> faces = facesBySize();
        std::vector<int> lenders = faces;
        std::erase_if(lenders, [&](int face) {
            return labelling_.surfaceOf(face).kind == SurfaceKind::Plane || labelling_.sizeOf(face) < fewestToLend;
        });
        for (const int face : faces) {
            if (labelling_.sizeOf(face) == 0 || labelling_.sizeOf(face) > mostToBorrow || isOver()) continue;
            const std::vector<int> triangles = labelling_.trianglesOf(face);
            for (const int lender : lenders) {
                const Surface surface = labelling_.surfaceOf(lender);
                if (labelling_.sizeOf(lender) > int(triangles.size()) &&
                    cost_.ofTriangle(surface, triangles.front()) <= cost_.ofFreeTriangle() &&
                    moves_.replace(triangles, Fitter(cost_, triangles).weigh(surface, freedomsOf(surface.kind) - 1)))
                    break;
            }
        }
    }

    /// Small curved faces try the axes of the largest ones, anywhere in the part.
    void borrowAxes() {
        constexpr size_t mostAxes = 4;
        constexpr int mostToBorrow = 80;
        const std::vector<int> faces = facesBySize();
        std::vector<Surface> lenders;
        for (auto face = faces.rbegin(); face != faces.rend() && lenders.size() < mostAxes; ++face)
            if (labelling_.surfaceOf(*face).hasAxis()) lenders.push_back(labelling_.surfaceOf(*face));
        for (const int face : faces) {
            const Surface own = labelling_.surfaceOf(face);
            if (labelling_.sizeOf(face) == 0 || labelling_.sizeOf(face) > mostToBorrow ||
                own.kind == SurfaceKind::Plane || labelling_.sharedOf(face) > 0 || isOver())
                continue;
            const std::vector<int> triangles = labelling_.trianglesOf(face);
            const Proposal coaxial = Fitter(cost_, triangles).cheapestAbout(lenders);
            if (coaxial.cost < Box::huge) moves_.replace(triangles, coaxial);
        }
    }

    enum class Step { Refit, Merge, Dissolve };

    /// Whether a step has not been tried on these faces as they are now, give or take an eighth of their triangles.
    bool isNew(Step step, int a, int b = none) {
        auto stateOf = [&](int face) { return face == none ? 0 : int(8 * std::log(labelling_.sizeOf(face))); };
        return tried_.insert(digestOf(step, a, b, stateOf(a), stateOf(b))).second;
    }

    /// The faces that it mostly meets so gently that one surface may have both.
    std::vector<int> smoothNeighboursOf(int face) {
        const double steepest = (cost_.errors.kind == MeshKind::Decimated ? 1.7 : 1.05) * maxSmoothBend;
        std::map<int, int> votes;
        for (const int t : labelling_.trianglesOf(face)) {
            for (int h = 3 * t; h < 3 * t + 3; ++h) {
                const int other = survey_.twins[h] < 0 ? none : labelling_.faceOf(survey_.beyond(h));
                if (other == none || other == face) continue;
                const double cosine = dot(footOn(labelling_.surfaceOf(face), survey_.start(h)).normal,
                                          footOn(labelling_.surfaceOf(other), survey_.start(h)).normal);
                votes[other] += cosine > std::cos(steepest) ? 1 : -1;
            }
        }
        std::vector<int> smooth;
        for (const auto& [other, vote] : votes)
            if (vote >= 0) smooth.push_back(other);
        return smooth;
    }

    /// The smallest first.
    std::vector<int> facesBySize() const {
        std::vector<int> faces = indicesWhere(labelling_.faceCount(), [&](int f) { return labelling_.sizeOf(f) > 0; });
        std::ranges::stable_sort(faces, {}, [&](int face) { return labelling_.sizeOf(face); });
        return faces;
    }

    void refitAll() {
        std::vector<int> faces = facesBySize();
        std::ranges::reverse(faces);
        for (const int face : faces)
            if (labelling_.sizeOf(face) > 1 && !isOver() && isNew(Step::Refit, face)) moves_.refit(face);
    }

    void mergeAll() {
        std::vector<int> faces = facesBySize();
        for (size_t i = 0; i < faces.size() && !isOver(); ++i) {
            const int face = faces[i];
            if (labelling_.sizeOf(face) == 0) continue;
            const std::map<int, double> borders = moves_.neighboursOf(labelling_.trianglesOf(face));
            for (const int other : smoothNeighboursOf(face)) {
                if (labelling_.sizeOf(other) < labelling_.sizeOf(face) ||
                    !isNew(Step::Merge, std::min(face, other), std::max(face, other)) ||
                    !moves_.merge(face, other, borders.at(other)))
                    continue;
                faces.push_back(labelling_.faceCount() - 1);
                break;
            }
        }
    }

    void dissolveAll() {
        constexpr int small = 300;  // Such a face is tried again whenever its neighbours may have changed.
        moves_.separatePieces();
        for (const int face : facesBySize())
            if (labelling_.sizeOf(face) > 0 && !isOver() &&
                (labelling_.sizeOf(face) < small || isNew(Step::Dissolve, face)))
                moves_.dissolve(std::vector(labelling_.trianglesOf(face)), 0);
        const std::vector<int> free =
            indicesWhere(int(order_.size()), [&](int t) { return labelling_.faceOf(t) == none; });
        // On a scan each piece that is left costs a spline.
        const double saved = scan_ ? 16 * cost_.prices.number : 0;
        Marks scratch(order_.size());
        for (const std::vector<int>& piece : piecesOf(survey_, free, scratch))
            if (!isOver()) moves_.dissolve(piece, saved);
        moves_.separatePieces();
    }

    void improve() {
        refitAll();
        mergeAll();
        dissolveAll();
        scope_.Next();
    }

    Cost& cost_;
    const Survey& survey_;
    bool scan_;
    const TimeLimit& limit_;
    Message_ProgressScope& scope_;
    Labelling labelling_;
    Moves moves_;
    AreaGatherer gatherer_;
    std::vector<int> order_;              ///< The triangles, the best seeds first.
    std::unordered_set<uint64_t> tried_;  ///< The seeds and steps.
};

}  // namespace

void searchFaces(Cost& cost, Segmentation& segmentation, const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, "Recognising surfaces", 1, true);
    Search search(cost, segmentation.limit, scope);
    search.run();
    search.report(segmentation);
}

}  // namespace brepair

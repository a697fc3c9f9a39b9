#include "core/pipeline/mesh_draft.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/beautify/guides.h"
#include "core/geometry/triangle.h"
#include "core/layout/edits.h"
#include "core/layout/facet_joins.h"
#include "core/recognize/facets.h"
#include "core/recognize/mesh_layout.h"
#include "core/recognize/reliefs.h"

namespace brepair {
namespace {

/// A patch and those beyond some borders.
std::vector<int> sidesOf(const Layout& layout, int patch, std::span<const int> borders) {
    std::vector<int> sides{patch};
    for (const int b : borders) sides.insert(sides.end(), {layout.borders[b].left, layout.borders[b].right});
    std::erase(sides, Layout::none);
    return sides;
}

/// The borders of the failed patch that are about as near to one of its places as any.
std::vector<int> bordersNear(const Layout& layout, const Failure& failure) {
    const std::vector<int> borders = bordersOf(layout, failure.patch);
    std::vector<int> near;
    for (const Box& place : failure.places) {
        auto away = [&](int b) {
            const std::vector<Vec3>& guide = layout.borders[b].guide;
            double least = Box::huge;
            for (size_t i = 1; i < guide.size(); ++i)
                least =
                    std::min(least, distance(place.centre(), nearestOnSegment(place.centre(), guide[i - 1], guide[i])));
            return least;
        };
        const double reach = borders.empty() ? 0 : 2 * away(std::ranges::min(borders, {}, away)) + place.diagonal() / 2;
        std::ranges::copy_if(borders, std::back_inserter(near), [&](int b) { return away(b) <= reach; });
    }
    return near;
}

}  // namespace

MeshDraft::MeshDraft(std::shared_ptr<const Source> source) : source_(std::move(source)), pieces_(source_->regions) {
    for (int r = 0; r < int(pieces_.regions.size()); ++r)
        if (std::exchange(pieces_.regions[r].faceted, false)) toLower_.emplace(r, "");
    if (source_->ideal)
        for (const std::vector<int>& spot : source_->ideal->spots)
            spots_.push_back({{}, spot, 0, false, "the surfaces around it do not meet"});
}

std::shared_ptr<const MeshDraft::Source> MeshDraft::Source::on(const std::shared_ptr<const IdealMesh>& other) const {
    Segmentation own = other->segmentation;
    for (size_t r = 0; r < own.regions.size(); ++r) own.regions[r].surface = regions.regions[r].surface;
    return std::make_shared<Source>(
        Source{other->survey, std::move(own), ids, observed, chosen, favour, overrides, other});
}

std::vector<Box> MeshDraft::placesOfFaults(const Build& built, double grain) const {
    constexpr double mostGrains = 10;
    const double widest = mostGrains * grain;
    std::vector<Box> places;
    for (const Failure& failure : built.failures) {
        if (!failure.isFatal() || pieceAt(built.layout, failure.patch).faceted) continue;
        std::ranges::copy(failure.places, std::back_inserter(places));
        if (!failure.places.empty()) continue;
        Box& whole = places.emplace_back();
        for (const Vec3& point : source_->survey.pointsOf(pieceAt(built.layout, failure.patch).triangles))
            whole.add(point);
    }
    std::erase_if(places, [&](const Box& place) { return place.diagonal() > widest; });
    return places;
}

bool MeshDraft::asksForFacets(int piece) const {
    if (pieces_.regions[piece].triangles.empty()) return false;
    const int region = regionOf(piece);
    return source_->chosen.contains(region) && source_->regions.regions[region].faceted;
}

const regular::CleanedUp& MeshDraft::cleaned() {
    if (!std::exchange(stale_, false)) return *cleaned_;
    const Survey& survey = source_->survey;
    for (Region& spot : std::exchange(spots_, {})) {
        const int host = pieces_.regionOf[spot.triangles.front()];
        if (toLower_.contains(host)) continue;
        std::erase_if(spot.triangles, [&](int t) { return pieces_.regionOf[t] != host; });
        toLower_.emplace(int(pieces_.regions.size()), spot.note);
        pieces_.add(std::move(spot));
    }
    if (source_->ideal)
        for (const auto& [piece, reason] : toLower_)
            if (!pieces_.regions[piece].faceted && !asksForFacets(piece)) patchUp(survey, piece, reason, pieces_);
    lower(survey, std::exchange(toLower_, {}), pieces_);
    regular::CleanedUp plain{layoutOf(survey, pieces_)};
    regular::Observed observed{{}, source_->observed.noise};
    pieceOf_.clear();
    for (int p = 0; p < int(pieces_.regions.size()); ++p) {
        const Region& piece = pieces_.regions[p];
        const int region = regionOf(p);
        Layout::Id& id = plain.layout.patches[p].id = source_->ids[region];
        if (piece.faceted || pieceOf_.contains(id))
            id = digestOf(id, survey.mesh.centroid(piece.triangles.front()), piece.triangles.size());
        pieceOf_[id] = p;
        if (source_->observed.faces.empty()) continue;
        observed.faces.push_back(piece.faceted ? regular::Observation() : source_->observed.faces[region]);
        observed.faces.back().locked |= source_->chosen.contains(region);
    }
    plain.patchOf.resize(pieces_.regions.size());
    std::iota(plain.patchOf.begin(), plain.patchOf.end(), 0);
    if (!observed.faces.empty())
        plain = regular::cleanUp(std::move(plain.layout), observed, regular::gateFor(source_->favour),
                                 source_->overrides, undone_);
    for (size_t p = 0; p < plain.observed.size(); ++p)
        plain.observed[p].locked = source_->observed.faces[regionOf(pieceOf(plain.layout.patches[p].id))].locked;
    return *(cleaned_ = std::make_shared<regular::CleanedUp>(std::move(plain)));
}

regular::Restraint MeshDraft::restraintOf(int region) const {
    regular::Restraint most{};
    for (auto entry = restraints_.lower_bound({region, 0}); entry != restraints_.end() && entry->first.first == region;
         ++entry)
        most = std::max(most, entry->second);
    return most;
}

Layout MeshDraft::layout() {
    Layout layout = cleaned().layout;
    std::vector<Surface> surfaces;
    std::vector<regular::Restraint> restraints;
    for (const Layout::Patch& patch : layout.patches) {
        const int piece = pieceOf(patch.id);
        const Layout::Id region = source_->ids[regionOf(piece)];
        const bool isRegular = regular_ && !pieces_.regions[piece].faceted && regular_->exact.contains(region);
        surfaces.push_back(isRegular ? regular_->exact.at(region) : patch.surface);
        restraints.push_back(isRegular ? restraintOf(regionOf(piece)) : regular::Restraint::None);
    }
    if (!restraints_.empty())
        surfaces = regular::relax(*cleaned_, surfaces, restraints, source_->favour, source_->overrides);
    for (size_t p = 0; p < surfaces.size(); ++p) layout.patches[p].surface = surfaces[p];
    if (regular_) {
        std::vector<bool> tangent = regular_->tangenciesIn(layout);
        for (size_t b = 0; b < tangent.size(); ++b)
            tangent[b] = tangent[b] &&
                         std::max(restraints[layout.borders[b].left], restraints[layout.borders[b].right]) !=
                             regular::Restraint::All &&
                         !edges_.holds(layout.borders[b]);
        regular::settleRaggedContacts(layout, tangent, layout.tolerance);
    }
    edges_.apply(layout);
    if (source_->ideal) {
        std::vector<bool> isFacet;
        isFacet.reserve(layout.patches.size());
        for (int p = 0; p < int(layout.patches.size()); ++p)
            isFacet.push_back(pieceAt(layout, p).faceted && pieceAt(layout, p).triangles.size() == 1);
        joinFacets(isFacet, layout);
    }
    return layout;
}

double MeshDraft::moveOf(const Layout& layout, int patch) const {
    double move = 0;
    for (const Vec3& point : cleaned_->observed[patch].points)
        move =
            std::max(move, distance(layout.patches[patch].surface, nearestOn(pieceAt(layout, patch).surface, point)));
    return digestOf(layout.patches[patch].surface) == digestOf(pieceAt(layout, patch).surface) ? 0 : move;
}

bool MeshDraft::undo(int patch) {
    bool any = false;
    for (const Decision& decision : cleaned_->decisions) {
        auto isPatch = [&](int piece) { return cleaned_->patchOf[piece] == patch; };
        if (decision.chosen.action != Action::Impose || std::ranges::none_of(decision.place.inputElements, isPatch))
            continue;
        undone_.insert(decision.id);
        any = stale_ = true;
    }
    return any;
}

bool MeshDraft::restore(const Layout& layout, const Failure& failure) {
    const Layout::Id id = layout.patches[failure.patch].id;
    const bool loose = failure.kind == Failure::Kind::Loose;
    int& step = restorations_[id];
    if (!regular_ || failure.kind == Failure::Kind::Distant || (!loose && step == 2)) return false;
    std::map<int, double> moves;
    for (const int patch :
         sidesOf(layout, failure.patch, failure.borders.empty() ? bordersOf(layout, failure.patch) : failure.borders)) {
        if (const double move = moveOf(layout, patch); move > 0) moves[patch] = move;
    }
    if (moves.empty()) return false;
    // First all keep just their directions and tangencies. Then those that these have moved furthest keep nothing.
    const double furthest = std::ranges::max_element(moves, {}, [](const auto& entry) { return entry.second; })->second;
    for (const auto& [patch, move] : moves)
        if (step == 0 || move >= furthest / 3)
            restraints_[{regionOf(pieceOf(layout.patches[patch].id)), id}] =
                step == 0 ? regular::Restraint::Major : regular::Restraint::All;
    ++step;
    // The edges that it was given for the regular surfaces may not be needed.
    if (loose) edges_.release(layout, failure.patch);
    if (loose) retract(id);
    return true;
}

/// The least trusted patch at a failure that can still be lowered; none if there is none.
int MeshDraft::culpritOf(const Layout& layout, const Failure& failure) const {
    std::vector<int> suspects = sidesOf(layout, failure.patch, failure.borders);
    std::erase_if(suspects,
                  [&](int p) { return pieceAt(layout, p).faceted && pieceAt(layout, p).triangles.size() == 1; });
    if (suspects.empty()) return Layout::none;
    return std::ranges::min(suspects, {}, [&](int p) {
        const Region& piece = pieceAt(layout, p);
        const bool exact = piece.tolerance <= 2 * pieces_.noise && !piece.surface.spline;
        // Lowering a flat changes no geometry, so it comes last.
        return std::pair(piece.surface.kind == SurfaceKind::Plane ? 2 : int(exact), piece.triangles.size());
    });
}

std::vector<int> MeshDraft::spotAt(const Layout& layout, int patch, const Failure& failure) const {
    if (patch == Layout::none || pieceAt(layout, patch).faceted ||
        pieceAt(layout, patch).surface.kind == SurfaceKind::Plane)
        return {};
    return spotOf(source_->survey, pieceAt(layout, patch), failure.places);
}

int MeshDraft::take(Fallback fallback, const Layout& layout, const Failure& failure) {
    const Layout::Id id = layout.patches[failure.patch].id;
    auto own = [&](bool taken) { return taken ? failure.patch : Layout::none; };
    // A patch is worth no more than one try beside its facets.
    if (const Region& piece = pieceAt(layout, failure.patch); piece.faceted &&
                                                              layout.patches[failure.patch].deformable &&
                                                              (failure.isFatal() || fallback == Fallback::Simplest)) {
        if (piece.triangles.size() == 1)
            return own(edges_.take(Fallback::Simplest, layout, {Failure::Kind::Invalid, failure.patch}));
        toLower_.emplace(pieceOf(id), failure.reason);
        stale_ = true;
        return failure.patch;
    }
    if (fallback == Fallback::Undo) return own(undo(failure.patch));
    if (fallback == Fallback::Restore) return own(restore(layout, failure));
    // If the fitted surfaces have not helped, the regular ones come back.
    if (fallback > Fallback::Restore && failure.kind <= Failure::Kind::Apart &&
        std::erase_if(restraints_, [&](const auto& entry) { return entry.first.second == id; }) > 0)
        retract(id, Fallback::Restore);
    if (fallback < Fallback::Spot && (failure.kind <= Failure::Kind::Apart || !failure.isFatal()))
        return own(edges_.take(fallback, layout, failure));
    if (fallback < Fallback::Spot) {
        // The audit knows places, not edges. A spline would keep its bulge whatever its edges are.
        if (layout.patches[failure.patch].surface.spline) return Layout::none;
        Failure near = failure;
        if (stepsOf(id).empty() || stepsOf(id).back().fallback < Fallback::InputEdges)
            near.borders = bordersNear(layout, failure);
        else if (stepsOf(id).back().fallback != Fallback::Spot && !spotAt(layout, failure.patch, failure).empty())
            return Layout::none;
        return own(edges_.take(fallback, layout, near) || edges_.take(fallback, layout, failure));
    }
    // Other programs show a hole for such a face. Still it is given up only if it is worth little more than its facets.
    constexpr size_t fewTriangles = 50;
    const Region& piece = pieceAt(layout, failure.patch);
    const bool cheap = (piece.surface.spline && piece.triangles.size() <= fewTriangles) ||
                       std::ranges::count(stepsOf(id), Fallback::Spot, &Step::fallback) > 0;
    if (!failure.isFatal() && !cheap) return Layout::none;
    const int culprit = culpritOf(layout, failure);
    if (fallback == Fallback::Spot) {
        std::vector<int> spot = spotAt(layout, culprit, failure);
        if (spot.empty()) return Layout::none;
        spots_.push_back({{}, std::move(spot), 0, false, failure.reason});
    } else if (culprit == Layout::none) {
        return own(edges_.take(fallback, layout, failure));
    } else {
        toLower_.emplace(pieceOf(layout.patches[culprit].id), failure.reason);
    }
    stale_ = true;
    return culprit;
}

}  // namespace brepair

#include "core/pipeline/record.h"

#include <TopExp.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/geometry/id_set.h"

namespace brepair {
namespace {

/// Of a face that has lost its true edges or its surface.
constexpr double doubtful = 0.2;

void recordAsFacets(const std::string& why, Decision& decision, Outcome& outcome) {
    if (decision.overridden) outcome.unapplied.push_back({decision.id, decision.chosen, why});
    decision.reason += "; kept as facets, since " + why;
    decision.alternatives.front() = std::exchange(decision.chosen, {Action::Facets});
    decision.overridden = false;
    decision.confidence = doubtful;
}

void recordAsPatches(const std::string& why, Decision& decision, Outcome& outcome) {
    if (decision.overridden) outcome.unapplied.push_back({decision.id, decision.chosen, why});
    if (decision.chosen.action == Action::Facets) {
        decision.reason = fmt::format("{} triangles", decision.place.inputElements.size());
        decision.alternatives.insert(decision.alternatives.begin(), decision.chosen);
    }
    decision.reason += "; covered by free-form patches, since " + why;
    decision.chosen = {Action::Spline};
    decision.overridden = false;
    decision.confidence = doubtful;
}

void linkToFaces(std::span<const int> decisionOf, Decision decision, Outcome& outcome) {
    for (const int region : std::exchange(decision.place.inputElements, {}))
        std::ranges::copy(outcome.decisions[decisionOf[region]].place.resultElements,
                          std::back_inserter(decision.place.resultElements));
    outcome.decisions.push_back(std::move(decision));
}

}  // namespace

void recordFaces(MeshDraft& draft, const Build& built, std::span<const int> decisionOf, Outcome& outcome) {
    const Assembly assembly = assemble(built);
    const std::vector<Region>& pieces = draft.pieces().regions;
    auto ownerOf = [&](int patch) { return decisionOf[draft.regionOf(draft.pieceOf(built.layout.patches[patch].id))]; };
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape = assembly.shape, TopAbs_FACE, faces);
    outcome.resultPieces.assign(faces.Extent(), -1);
    outcome.resultTriangles.assign(faces.Extent(), -1);
    std::set<Layout::Id> told;
    for (int p = 0; p < int(built.layout.patches.size()); ++p) {
        const Layout::Id id = built.layout.patches[p].id;
        Decision& decision = outcome.decisions[ownerOf(p)];
        for (const TopoDS_Face& face : assembly.facesOfPatch[p]) {
            const int index = decision.place.resultElements.emplace_back(faces.FindIndex(face) - 1);
            outcome.resultPieces[index] = ownerOf(p);
            outcome.resultTriangles[index] = pieces[draft.pieceOf(id)].triangles.front();
        }
        if (draft.stepsOf(id).empty() || !told.insert(id).second) continue;
        if (const std::string wording = draft.wordingOf(id); decision.reason.find(wording) == std::string::npos)
            decision.reason += wording;
        if (std::ranges::max(draft.stepsOf(id), {}, &Draft::Step::fallback).fallback >= Fallback::InputEdges)
            decision.confidence = std::min(decision.confidence, doubtful);
    }
    std::map<int, std::vector<const Region*>> piecesOf;
    for (int p = 0; p < int(pieces.size()); ++p) piecesOf[draft.regionOf(p)].push_back(&pieces[p]);
    for (const auto& [region, own] : piecesOf) {
        Decision& decision = outcome.decisions[decisionOf[region]];
        const auto noted = std::ranges::find_if(own, [](const Region* piece) { return !piece->note.empty(); });
        const bool patched =
            std::ranges::any_of(own, [](const Region* piece) { return piece->faceted && piece->surface.spline; });
        if (patched && std::ranges::all_of(own, &Region::faceted)) {
            recordAsPatches(noted == own.end() ? "no one surface follows it" : (*noted)->note, decision, outcome);
            continue;
        }
        if (noted == own.end() || decision.chosen.action == Action::Facets) continue;
        const std::string& why = (*noted)->note;
        if (own.size() == 1 && decision.chosen.action == Action::Plane)
            decision.reason += "; it keeps the edges of the input, since " + why;
        else if (std::ranges::all_of(own, &Region::faceted))
            recordAsFacets(why, decision, outcome);
        else if (decision.reason.find(why) == std::string::npos)
            decision.reason +=
                fmt::format("; a spot of it {}, since {}", patched ? "is a free-form patch" : "stays as facets", why);
    }
    for (const Failure& failure : built.failures) {
        Decision& decision = outcome.decisions[ownerOf(failure.patch)];
        if (failure.isFatal())
            outcome.faults.push_back({FaultKind::InvalidShape, "a facet makes no sound face: " + failure.reason,
                                      decision.place.box.diagonal(), decision.place});
        if (failure.kind != Failure::Kind::Untessellable) continue;
        decision.reason += "; its face is valid, but OCCT cannot tessellate all of it";
        decision.confidence = std::min(decision.confidence, doubtful);
    }
    for (Decision cleanUp : draft.cleaned().decisions) {
        for (int& piece : cleanUp.place.inputElements) piece = draft.regionOf(piece);
        makeSet(cleanUp.place.inputElements);
        linkToFaces(decisionOf, std::move(cleanUp), outcome);
    }
}

void recordInstructions(std::span<const Decision> followed, Outcome& outcome) {
    std::vector<int> itself(outcome.decisions.size());
    std::iota(itself.begin(), itself.end(), 0);
    for (const Decision& decision : followed) linkToFaces(itself, decision, outcome);
}

void recordRegularities(const MeshDraft& draft, const regular::RegularSurfaces& regular,
                        std::span<const int> decisionOf, Outcome& outcome) {
    for (Decision decision : regular.decisions) {
        const auto bar = regular.barredAt.find(decision.id);
        const std::vector<int>& regions = decision.place.inputElements;
        const auto lost = std::ranges::count_if(regions, [&](int region) {
            return bar != regular.barredAt.end() && draft.restraintOf(region) >= bar->second;
        });
        if (lost > 0 && decision.chosen.action == Action::Impose) {
            decision.reason += fmt::format("; given up at {} of its faces, which did not come out sound with it", lost);
            if (std::ssize(regions) - lost < 2) {
                if (std::exchange(decision.overridden, false))
                    outcome.unapplied.push_back({decision.id, decision.chosen, "the solid is not sound with it"});
                decision.alternatives = {std::exchange(decision.chosen, {Action::Reject})};
            }
        }
        linkToFaces(decisionOf, std::move(decision), outcome);
    }
    std::ranges::copy(regular.unapplied, std::back_inserter(outcome.unapplied));
    outcome.tolerance += 2 * regular.wishedMove;
}

}  // namespace brepair

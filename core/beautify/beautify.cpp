#include "core/beautify/beautify.h"

#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/assemble/assemble.h"
#include "core/audit/deviation.h"
#include "core/audit/validity.h"
#include "core/beautify/clean_up.h"
#include "core/beautify/guides.h"
#include "core/beautify/regularize.h"
#include "core/geometry/errors.h"
#include "core/regularity/scene.h"

namespace brepair {
namespace {

using namespace regular;

/// Edges that are no conics follow their surfaces to this, in mm.
constexpr double edgePrecision = 2e-6;

/// One try at the whole solid.
struct Attempt {
    CleanedUp cleaned;
    Regularized regular;
    Assembly assembly;
    double tolerance = 0;
    std::vector<int> failed;  ///< Patches whose face is unsound or too far from the input.
    std::string why;
};

/// What a failed attempt leaves out of the next.
struct Caution {
    std::vector<Restraint> restraints;  ///< For each face of the input.
    std::set<DecisionId> givenUp;
};

std::vector<Restraint> restraintsOf(const CleanedUp& cleaned, const Caution& caution) {
    std::vector<Restraint> restraints(cleaned.observed.size());
    for (size_t face = 0; face < cleaned.patchOf.size(); ++face)
        if (const int patch = cleaned.patchOf[face]; patch != Layout::none)
            restraints[patch] = std::max(restraints[patch], caution.restraints[face]);
    return restraints;
}

void findFailures(const TopoDS_Shape& input, Attempt& attempt) {
    for (const Assembly::Failure& failure : attempt.assembly.failures) {
        attempt.failed.push_back(failure.patch);
        attempt.why = failure.reason;
    }
    if (!attempt.failed.empty()) return;
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(attempt.assembly.shape, TopAbs_FACE, faces);
    for (const Defect& defect : measureDeviation(attempt.assembly.shape, input, attempt.tolerance).defects) {
        const auto& lists = attempt.assembly.facesOfPatch;
        const auto owner = std::ranges::find_if(lists, [&](const auto& list) {
            return std::ranges::any_of(list,
                                       [&](const TopoDS_Face& face) { return face.IsSame(faces(defect.face + 1)); });
        });
        attempt.failed.push_back(int(owner - lists.begin()));
        attempt.why = fmt::format("a face would move by {:.3g} mm", defect.size);
    }
}

Attempt attempt(const TopoDS_Shape& input, const ShapeLayout& shape, const Observed& observed, double favour,
                const Overrides& overrides, const Caution& caution) {
    Attempt made{cleanUp(shape, observed, gateFor(favour), overrides, caution.givenUp)};
    Layout& layout = made.cleaned.layout;
    std::vector<Restraint> restraints = restraintsOf(made.cleaned, caution);
    made.regular = regularize(layout, made.cleaned.observed, favour, overrides, restraints);
    // An edge between two faces that an override moves goes further than either.
    made.tolerance = observed.tolerance + 2 * made.regular.wishedMove;
    for (size_t patch = 0; patch < layout.patches.size(); ++patch)
        layout.patches[patch].surface = made.regular.surfaces[patch];
    layout.junctions = made.regular.junctions;
    settleJunctions(layout, made.regular.tangent, made.tolerance);
    settleGuides(layout, made.regular.tangent, made.tolerance);
    layout.precision = edgePrecision;
    layout.tolerance = std::max(layout.tolerance, observed.tolerance);
    made.assembly = assemble(layout);
    findFailures(input, made);
    return made;
}

/// Gives up the least likely regularities at the failed faces, and after those the changes to their topology.
/// \returns false if nothing is left to give up.
bool giveUp(const Attempt& attempt, Caution& caution) {
    const CleanedUp& cleaned = attempt.cleaned;
    std::vector<Restraint> restraints = restraintsOf(cleaned, caution);
    bool changed = false;
    for (const Decision& decision : cleaned.decisions) {
        const bool concerned = std::ranges::any_of(decision.place.inputElements, [&](int face) {
            const int patch = cleaned.patchOf[face];
            return std::ranges::count(attempt.failed, patch) > 0 && restraints[patch] > Restraint::None;
        });
        if (concerned && decision.chosen.action == Action::Impose)
            changed |= caution.givenUp.insert(decision.id).second;
    }
    if (changed) return true;
    changed = restrain(cleaned.layout, attempt.failed, restraints);
    for (size_t face = 0; face < cleaned.patchOf.size(); ++face)
        if (cleaned.patchOf[face] != Layout::none) caution.restraints[face] = restraints[cleaned.patchOf[face]];
    return changed;
}

/// Locks the faces that the options and the overrides name. \returns a decision for each.
std::vector<Decision> lock(const ShapeLayout& shape, const BeautifyOptions& options, const Overrides& overrides,
                           Observed& observed) {
    for (const int face : options.lockedFaces) {
        if (face < 0 || face >= int(shape.faces.size()))
            throw InputError(
                fmt::format("has no face {} to lock; its faces are numbered 1 to {}", face + 1, shape.faces.size()));
        observed.faces[face].locked = true;
    }
    std::vector<Decision> decisions;
    for (int face = 0; face < int(shape.faces.size()); ++face) {
        const DecisionId id = regular::lockIdOf(observed.faces[face].key);
        const bool overridden = overrides.says(id, Action::Keep);
        observed.faces[face].locked |= overridden;
        if (observed.faces[face].locked)
            decisions.push_back({id,
                                 {Action::Keep},
                                 {},
                                 fmt::format("face {} locked", face + 1),
                                 1,
                                 0,
                                 overridden,
                                 {shape.layout.patches[face].middle, boundsOf(shape.faces[face]), {}, {face}}});
    }
    return decisions;
}

Outcome outcomeOf(const ShapeLayout& shape, Attempt done, std::vector<Decision> locks) {
    Outcome outcome{done.assembly.shape,
                    new BRepTools_History,
                    std::move(done.cleaned.decisions),
                    {},
                    std::move(done.regular.unapplied),
                    done.tolerance};
    const std::vector<int>& patchOf = done.cleaned.patchOf;
    std::vector<std::vector<int>> sources(done.assembly.facesOfPatch.size());
    for (int face = 0; face < int(patchOf.size()); ++face) {
        if (patchOf[face] == Layout::none) {
            outcome.history->Remove(shape.faces[face]);
            continue;
        }
        sources[patchOf[face]].push_back(face);
        for (const TopoDS_Face& made : done.assembly.facesOfPatch[patchOf[face]])
            outcome.history->AddModified(shape.faces[face], made);
    }
    std::ranges::move(locks, std::back_inserter(outcome.decisions));
    for (Relation& relation : done.regular.relations) {
        std::vector<int>& elements = relation.decision.place.inputElements;
        for (const int patch : std::exchange(elements, {}))
            elements.insert(elements.end(), sources[patch].begin(), sources[patch].end());
        outcome.decisions.push_back(std::move(relation.decision));
    }
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    outcome.resultPieces.assign(faces.Extent(), -1);
    for (Decision& decision : outcome.decisions) {
        for (const int face : decision.place.inputElements)
            if (patchOf[face] != Layout::none)
                for (const TopoDS_Face& made : done.assembly.facesOfPatch[patchOf[face]])
                    decision.place.resultElements.push_back(faces.FindIndex(made) - 1);
        makeSet(decision.place.resultElements);
    }
    return outcome;
}

Outcome unchanged(const TopoDS_Shape& solid, const ShapeLayout& shape, const Attempt& last,
                  const Overrides& overrides) {
    Outcome outcome{.shape = solid, .history = new BRepTools_History, .tolerance = last.tolerance};
    outcome.resultPieces.assign(shape.faces.size(), -1);
    const int face = int(std::ranges::find(last.cleaned.patchOf, last.failed.back()) - last.cleaned.patchOf.begin());
    const Place place{shape.layout.patches[face].middle, boundsOf(shape.faces[face]), {}, {face}, {face}};
    const std::string why =
        fmt::format("the solid is left as it was, since face {} could not be built again: {}", face + 1, last.why);
    outcome.faults.push_back({FaultKind::InvalidShape, why, place.box.diagonal(), place});
    for (const auto& [id, choice] : overrides.only({DecisionKind::Regularity}))
        outcome.unapplied.push_back({id, choice, why});
    return outcome;
}

}  // namespace

Outcome beautify(const TopoDS_Shape& solid, const BeautifyOptions& options, const Overrides& overrides,
                 const Message_ProgressRange& progress) {
    if (!(options.regularity >= 0 && options.regularity <= 1)) throw InputError("the regularity must be from 0 to 1");
    if (options.tolerance && !(*options.tolerance > 0)) throw InputError("the tolerance must be above 0");
    constexpr int mostAttempts = 8;
    const ShapeLayout shape = layoutOf(solid);
    Observed observed = observe(shape, options.tolerance, gateFor(options.regularity));
    std::vector<Decision> locks = lock(shape, options, overrides, observed);
    Caution caution{std::vector<Restraint>(shape.faces.size())};
    Message_ProgressScope scope(progress, "Imposing regularities", 1, true);
    for (int attempts = 1;; ++attempts, scope.Next()) {
        if (!scope.More()) throw Cancelled();
        Attempt made = attempt(solid, shape, observed, options.regularity, overrides, caution);
        if (made.failed.empty()) return outcomeOf(shape, std::move(made), std::move(locks));
        if (attempts == mostAttempts || !giveUp(made, caution)) return unchanged(solid, shape, made, overrides);
    }
}

DecisionId lockIdOf(const TopoDS_Face& face) { return regular::lockIdOf(keyOf(face)); }

DecisionId lockIdOf(const DecisionId& region) { return regular::lockIdOf(region.hash); }

}  // namespace brepair

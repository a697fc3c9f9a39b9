#include "core/beautify/beautify.h"

#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/assemble/assemble.h"
#include "core/audit/deviation.h"
#include "core/audit/validity.h"
#include "core/beautify/clean_up.h"
#include "core/beautify/gaps.h"
#include "core/beautify/guides.h"
#include "core/beautify/open_faces.h"
#include "core/beautify/regularize.h"
#include "core/geometry/errors.h"
#include "core/regularity/scene.h"

namespace brepair {
namespace {

using namespace regular;

/// Edges that are no conics follow their surfaces to this, in mm.
constexpr double edgePrecision = 2e-6;

/// The input, read and measured. Its pieces are its faces, but for the closed free-form ones, which are divided.
struct Subject {
    TopoDS_Shape solid;
    std::vector<TopoDS_Face> faces;
    ShapeLayout pieces;
    std::vector<int> faceOf;  ///< For each piece.
    Observed observed;
    std::vector<Decision> locks;
    int firstFace = 0;
};

/// One try at the whole solid.
struct Attempt {
    CleanedUp cleaned;
    Regularized regular;
    Assembly assembly;
    double tolerance = 0;
    std::vector<int> failed;  ///< Patches whose face is unsound or too far from the input.
    std::string why;
    std::vector<int> widened;  ///< If none failed, those that are joined worse than anything was in the input.
};

/// What a failed attempt leaves out of the next.
struct Caution {
    std::vector<Restraint> restraints;  ///< For each piece.
    std::set<DecisionId> givenUp;
};

/// Locks the faces that the options and the overrides name, each with a decision.
void lock(const BeautifyOptions& options, const Overrides& overrides, Subject& subject) {
    for (int piece = 0; piece < int(subject.faceOf.size()); ++piece) {
        const int face = subject.faceOf[piece];
        const DecisionId id = brepair::lockIdOf(subject.faces[face], subject.firstFace);
        const bool overridden = overrides.says(id, Action::Keep);
        if (!overridden && std::ranges::count(options.lockedFaces, face) == 0) continue;
        subject.observed.faces[piece].locked = true;
        if (std::ranges::count(subject.locks, id, &Decision::id) > 0) continue;
        const Place place{subject.pieces.layout.patches[piece].middle, boundsOf(subject.faces[face]), {}, {piece}};
        subject.locks.push_back({id,
                                 {Action::Keep},
                                 {},
                                 fmt::format("face {} locked", subject.firstFace + face + 1),
                                 1,
                                 0,
                                 overridden,
                                 place});
    }
}

Subject subjectOf(const TopoDS_Shape& solid, const BeautifyOptions& options, const Overrides& overrides) {
    const Opened opened = withOpenFaces(solid);
    Subject subject{.solid = solid, .pieces = layoutOf(opened.shape), .firstFace = options.firstFace};
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(solid, TopAbs_FACE, faces);
    for (int face = 1; face <= faces.Extent(); ++face) subject.faces.push_back(TopoDS::Face(faces(face)));
    checkOptions(options, faces.Extent());
    TopTools_IndexedMapOfShape pieces;
    TopExp::MapShapes(opened.shape, TopAbs_FACE, pieces);
    subject.faceOf.resize(pieces.Extent());
    for (int face = 0; face < int(subject.faces.size()); ++face) {
        const TopTools_ListOfShape& parts = opened.history->Modified(subject.faces[face]);
        if (const int same = pieces.FindIndex(subject.faces[face]); same > 0) subject.faceOf[same - 1] = face;
        for (const TopoDS_Shape& part : parts)
            if (const int piece = pieces.FindIndex(part); piece > 0) subject.faceOf[piece - 1] = face;
    }
    subject.observed = observe(subject.pieces, options.tolerance, gateFor(options.regularity));
    for (Observation& face : subject.observed.faces) face.key += options.firstFace;
    lock(options, overrides, subject);
    return subject;
}

std::vector<Restraint> restraintsOf(const CleanedUp& cleaned, const Caution& caution) {
    std::vector<Restraint> restraints(cleaned.observed.size());
    for (size_t piece = 0; piece < cleaned.patchOf.size(); ++piece)
        if (const int patch = cleaned.patchOf[piece]; patch != Layout::none)
            restraints[patch] = std::max(restraints[patch], caution.restraints[piece]);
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

Attempt attempt(const Subject& subject, double favour, const Overrides& overrides, const Caution& caution) {
    Attempt made{cleanUp(subject.pieces, subject.observed, gateFor(favour), overrides, caution.givenUp)};
    Layout& layout = made.cleaned.layout;
    std::vector<Restraint> restraints = restraintsOf(made.cleaned, caution);
    made.regular = regularize(layout, made.cleaned.observed, favour, overrides, restraints);
    const Regularized& regular = made.regular;
    // An edge between two faces that an override moves goes further than either.
    made.tolerance = subject.observed.tolerance + 2 * regular.wishedMove;
    layout.tolerance = std::max(layout.tolerance, subject.observed.tolerance);
    layout.precision = edgePrecision;
    layout.junctions = regular.junctions;
    for (size_t patch = 0; patch < layout.patches.size(); ++patch)
        layout.patches[patch].surface = regular.surfaces[patch];
    settleBorders(layout, regular.tangent, layout.tolerance);
    if (!regular.wished.empty()) carryBorders(layout, regular.wished, regular.tangent, regular.wishedMove);
    made.assembly = assemble(layout);
    findFailures(subject.solid, made);
    const double before = widestGapOf(subject.faces);
    for (int patch = 0; made.failed.empty() && patch < int(layout.patches.size()); ++patch)
        if (hasWidened(before, widestGapOf(made.assembly.facesOfPatch[patch]))) made.widened.push_back(patch);
    return made;
}

/// Gives up the least likely regularities at the failed faces, then the changes to their topology, then the rest.
/// \returns false if nothing is left to give up.
bool giveUp(const Attempt& attempt, Caution& caution) {
    const CleanedUp& cleaned = attempt.cleaned;
    const std::vector<int>& blamed = attempt.failed.empty() ? attempt.widened : attempt.failed;
    std::vector<Restraint> restraints = restraintsOf(cleaned, caution);
    bool changed = false;
    for (const Decision& decision : cleaned.decisions) {
        const bool concerned = std::ranges::any_of(decision.place.inputElements, [&](int piece) {
            const int patch = cleaned.patchOf[piece];
            return std::ranges::count(blamed, patch) > 0 && restraints[patch] > Restraint::None;
        });
        if (concerned && decision.chosen.action == Action::Impose)
            changed |= caution.givenUp.insert(decision.id).second;
    }
    if (changed) return true;
    changed = restrain(cleaned.layout, blamed, restraints);
    for (size_t piece = 0; piece < cleaned.patchOf.size(); ++piece)
        if (cleaned.patchOf[piece] != Layout::none) caution.restraints[piece] = restraints[cleaned.patchOf[piece]];
    return changed;
}

/// Tries until every face is sound, and a little longer for all to be joined as well as they were. Failing that, the
/// first sound attempt stands, as it has given up least; `caution` is left as it was for that.
Attempt bestAttempt(const Subject& subject, double favour, const Overrides& overrides, Caution& caution,
                    const Message_ProgressRange& progress) {
    constexpr int mostAttempts = 8;
    constexpr int mostAfterSound = 4;
    std::optional<std::pair<Attempt, Caution>> sound;
    Message_ProgressScope scope(progress, "Imposing regularities", 1, true);
    for (int left = mostAttempts;; scope.Next()) {
        if (!scope.More()) throw Cancelled();
        Attempt made = attempt(subject, favour, overrides, caution);
        if (made.failed.empty() && made.widened.empty()) return made;
        --left;
        if (made.failed.empty() && !sound) {
            sound.emplace(made, caution);
            left = mostAfterSound;
        }
        if (left > 0 && giveUp(made, caution)) continue;
        if (!sound) return made;
        caution = std::move(sound->second);
        return std::move(sound->first);
    }
}

Outcome outcomeOf(const Subject& subject, Attempt done) {
    Outcome outcome{done.assembly.shape,
                    new BRepTools_History,
                    std::move(done.cleaned.decisions),
                    {},
                    std::move(done.regular.unapplied),
                    done.tolerance};
    const std::vector<int>& patchOf = done.cleaned.patchOf;
    std::vector<std::vector<int>> piecesOf(done.assembly.facesOfPatch.size());
    for (int piece = 0; piece < int(patchOf.size()); ++piece) {
        if (patchOf[piece] == Layout::none) continue;
        piecesOf[patchOf[piece]].push_back(piece);
        for (const TopoDS_Face& made : done.assembly.facesOfPatch[patchOf[piece]])
            outcome.history->AddModified(subject.faces[subject.faceOf[piece]], made);
    }
    for (const TopoDS_Face& face : subject.faces)
        if (outcome.history->Modified(face).IsEmpty()) outcome.history->Remove(face);

    std::ranges::copy(subject.locks, std::back_inserter(outcome.decisions));
    for (Decision& decision : done.regular.decisions) {
        std::vector<int>& elements = decision.place.inputElements;
        for (const int patch : std::exchange(elements, {}))
            elements.insert(elements.end(), piecesOf[patch].begin(), piecesOf[patch].end());
        outcome.decisions.push_back(std::move(decision));
    }
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(outcome.shape, TopAbs_FACE, faces);
    outcome.resultPieces.assign(faces.Extent(), -1);
    for (Decision& decision : outcome.decisions) {
        Place& place = decision.place;
        for (int& element : place.inputElements) {
            if (patchOf[element] != Layout::none)
                for (const TopoDS_Face& made : done.assembly.facesOfPatch[patchOf[element]])
                    place.resultElements.push_back(faces.FindIndex(made) - 1);
            element = subject.faceOf[element];
        }
        makeSet(place.inputElements);
        makeSet(place.resultElements);
    }
    return outcome;
}

Outcome unchanged(const Subject& subject, const Attempt& last, const Overrides& overrides) {
    Outcome outcome{.shape = subject.solid, .history = new BRepTools_History, .tolerance = last.tolerance};
    outcome.resultPieces.assign(int(subject.faces.size()), -1);
    const auto piece = std::ranges::find(last.cleaned.patchOf, last.failed.back()) - last.cleaned.patchOf.begin();
    const int face = subject.faceOf[piece];
    const Place place{subject.pieces.layout.patches[piece].middle, boundsOf(subject.faces[face]), {}, {face}, {face}};
    const std::string why = fmt::format("the solid is left as it was, since face {} could not be built again: {}",
                                        subject.firstFace + face + 1, last.why);
    outcome.faults.push_back({FaultKind::InvalidShape, why, place.box.diagonal(), place});
    for (const auto& [id, choice] : overrides.only({DecisionKind::Regularity}))
        outcome.unapplied.push_back({id, choice, why});
    return outcome;
}

}  // namespace

void checkOptions(const BeautifyOptions& options, int faceCount) {
    if (!(options.regularity >= 0 && options.regularity <= 1)) throw InputError("the regularity must be from 0 to 1");
    if (options.tolerance && !(*options.tolerance > 0)) throw InputError("the tolerance must be above 0");
    for (const int face : options.lockedFaces)
        if (face < 0 || face >= faceCount)
            throw InputError(
                fmt::format("has no face {} to lock; its faces are numbered 1 to {}", face + 1, faceCount));
}

Outcome beautify(const TopoDS_Shape& solid, const BeautifyOptions& options, const Overrides& overrides,
                 const Message_ProgressRange& progress) {
    if (solid.IsNull()) throw InputError("holds no face");
    const Subject subject = subjectOf(solid, options, overrides);
    Caution caution{std::vector<Restraint>(subject.faceOf.size())};
    const Attempt made = bestAttempt(subject, options.regularity, withoutValues(overrides), caution, progress);
    if (!made.failed.empty()) return unchanged(subject, made, overrides);
    if (withoutValues(overrides) == overrides) return outcomeOf(subject, made);
    // Values come last, so that the design is not given up for one that the part cannot take.
    const Attempt wished = attempt(subject, options.regularity, overrides, caution);
    Outcome outcome = outcomeOf(subject, wished.failed.empty() ? wished : made);
    if (!wished.failed.empty()) refuseValues(overrides, wished.why, outcome.unapplied);
    return outcome;
}

DecisionId lockIdOf(const TopoDS_Face& face, int firstFace) { return regular::lockIdOf(keyOf(face) + firstFace); }

DecisionId lockIdOf(const DecisionId& region) { return regular::lockIdOf(region.hash); }

}  // namespace brepair

#include "core/beautify/beautify.h"

#include <BRep_Tool.hxx>
#include <Message_ProgressScope.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/assemble/fallbacks.h"
#include "core/audit/deviation.h"
#include "core/audit/validity.h"
#include "core/beautify/clean_up.h"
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

/// What has been given up for faces that failed.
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

/// The solid with its clean-ups and regularities. Those around a face that fails are given up step by step.
class SolidDraft : public Draft {
public:
    SolidDraft(const Subject& subject, const BeautifyOptions& options, Overrides overrides)
        : subject_(&subject),
          options_(&options),
          overrides_(std::move(overrides)),
          caution_{std::vector<Restraint>(subject.faceOf.size())} {}

    /// With the same caution, and no more to give up.
    SolidDraft with(Overrides overrides) const {
        SolidDraft other = *this;
        other.overrides_ = std::move(overrides);
        other.solves_ = mostSolves;
        return other;
    }

    Layout layout() override {
        ++solves_;
        if (!blamed_.empty()) giveUp(std::exchange(blamed_, {}), caution_);
        cleaned = cleanUp(subject_->pieces.layout, subject_->observed, gateFor(options_->regularity), overrides_,
                          caution_.givenUp);
        regular = Regularizer(cleaned.layout, cleaned.observed, options_->regularity, overrides_,
                              restraintsOf(cleaned, caution_), options_->limit)
                      .result();
        Layout layout = cleaned.layout;
        layout.tolerance = std::max(layout.tolerance, subject_->observed.tolerance);
        layout.precision = edgePrecision;
        layout.junctions = regular.junctions;
        for (size_t patch = 0; patch < layout.patches.size(); ++patch)
            layout.patches[patch].surface = regular.surfaces[patch];
        settleBorders(layout, regular.tangent, layout.tolerance);
        if (!regular.wished.empty()) carryBorders(layout, regular.wished, regular.tangent, regular.wishedMove);
        return layout;
    }

    /// Settles, and holds the faces to the tolerance too.
    void finish(Memo& memo, const Message_ProgressRange& progress) {
        Message_ProgressScope scope(progress, "Imposing regularities", 1, true);
        do {
            built = settle(memo, {}, scope.Next());
            assembly = assemble(built);
            if (!built.isSound()) return;
            findDistant();
        } while (fallBack(built.layout, built.failures));
    }

    /// An edge between two faces that an override moves goes further than either.
    double tolerance() const { return subject_->observed.tolerance + 2 * regular.wishedMove; }
    const Failure& failure() const { return *std::ranges::find_if(built.failures, &Failure::isFatal); }

    CleanedUp cleaned;
    Regularized regular;
    Build built;
    Assembly assembly;

private:
    /// The regularities depend on each other, so all are solved again for each step.
    static constexpr int mostSolves = 8;

    int take(Fallback fallback, const Layout& /*layout*/, const Failure& failure) override {
        Caution trial = caution_;
        if (fallback != Fallback::Restore || solves_ >= mostSolves || !giveUp({failure.patch}, trial))
            return Layout::none;
        return blamed_.emplace_back(failure.patch);
    }

    /// Gives up the least likely regularities at some patches, then the changes to their topology, then the rest.
    /// \returns false if nothing is left to give up.
    bool giveUp(const std::vector<int>& blamed, Caution& caution) const {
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

    void findDistant() {
        TopTools_IndexedMapOfShape faces;
        TopExp::MapShapes(assembly.shape, TopAbs_FACE, faces);
        std::vector<int> patchOf(faces.Extent());
        for (int patch = 0; patch < int(assembly.facesOfPatch.size()); ++patch)
            for (const TopoDS_Face& face : assembly.facesOfPatch[patch]) patchOf[faces.FindIndex(face) - 1] = patch;
        for (const Defect& defect : measureDeviation(assembly.shape, subject_->solid, tolerance()).defects)
            built.failures.push_back({Failure::Kind::Distant, patchOf[defect.face],
                                      fmt::format("a face would move by {:.3g} mm", defect.size)});
    }

    const Subject* subject_;
    const BeautifyOptions* options_;
    Overrides overrides_;
    Caution caution_;
    std::vector<int> blamed_;
    int solves_ = 0;
};

/// Gives up a little more if that joins all faces as well as they were in the input.
void narrowGaps(const TopoDS_Shape& input, Memo& memo, Message_ProgressScope& scope, SolidDraft& draft) {
    constexpr int mostSteps = 4;
    const double before =
        std::max(BRep_Tool::MaxTolerance(input, TopAbs_EDGE), BRep_Tool::MaxTolerance(input, TopAbs_VERTEX));
    SolidDraft trial = draft;
    for (int step = 0; step < mostSteps && trial.fallBack(trial.built.layout, trial.built.looserThan(before)); ++step) {
        trial.finish(memo, scope.Next());
        if (!trial.built.isSound()) return;
        if (trial.built.looserThan(before).empty()) draft = trial;
    }
}

Outcome outcomeOf(const Subject& subject, SolidDraft done) {
    Outcome outcome{done.assembly.shape,
                    new BRepTools_History,
                    std::move(done.cleaned.decisions),
                    {},
                    std::move(done.regular.unapplied),
                    done.tolerance()};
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

Outcome unchanged(const Subject& subject, const SolidDraft& last, const Overrides& overrides) {
    Outcome outcome{.shape = subject.solid, .history = new BRepTools_History, .tolerance = last.tolerance()};
    outcome.resultPieces.assign(int(subject.faces.size()), -1);
    const auto piece = std::ranges::find(last.cleaned.patchOf, last.failure().patch) - last.cleaned.patchOf.begin();
    const int face = subject.faceOf[piece];
    const Place place{subject.pieces.layout.patches[piece].middle, boundsOf(subject.faces[face]), {}, {face}, {face}};
    const std::string why = fmt::format("the solid is left as it was, since face {} could not be built again: {}",
                                        subject.firstFace + face + 1, last.failure().reason);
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
    Message_ProgressScope scope(progress, nullptr, 1, true);
    Memo memo;
    SolidDraft made(subject, options, withoutValues(overrides));
    made.finish(memo, scope.Next());
    if (!made.built.isSound()) return unchanged(subject, made, overrides);
    narrowGaps(solid, memo, scope, made);
    if (withoutValues(overrides) == overrides) return outcomeOf(subject, made);
    // Values come last, so that the design is not given up for one that the part cannot take.
    SolidDraft wished = made.with(overrides);
    wished.finish(memo, scope.Next());
    Outcome outcome = outcomeOf(subject, wished.built.isSound() ? wished : made);
    if (!wished.built.isSound()) refuseValues(overrides, wished.failure().reason, outcome.unapplied);
    return outcome;
}

DecisionId lockIdOf(const TopoDS_Face& face, int firstFace) { return regular::lockIdOf(keyOf(face) + firstFace); }

DecisionId lockIdOf(const DecisionId& region) { return regular::lockIdOf(region.hash); }

}  // namespace brepair

#include "core/pipeline/rebuild.h"

#include <Message_ProgressScope.hxx>

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "core/audit/defect.h"
#include "core/beautify/guides.h"
#include "core/layout/lunes.h"
#include "core/mesh/locator.h"
#include "core/mesh/mesh_shape.h"
#include "core/pipeline/record.h"
#include "core/pipeline/subject.h"
#include "core/recognize/cut_decisions.h"
#include "core/recognize/instructed_regions.h"
#include "core/recognize/overrule.h"
#include "core/recognize/plain_threads.h"

namespace brepair {
namespace {

using namespace regular;

int facetsIn(const MeshDraft& draft) {
    int count = 0;
    for (const Region& piece : draft.pieces().regions) count += piece.faceted ? int(piece.triangles.size()) : 0;
    return count;
}

}  // namespace

class Conversion::Run {
public:
    /// \param whole whether to find everything on the mesh as overridden, and on all its bodies together.
    Run(const TopoDS_Shape& shape, RebuildOptions options, Overrides overrides, bool whole, Memo& memo,
        const Message_ProgressRange& progress)
        : shape_(shape), options_(std::move(options)), overrides_(std::move(overrides)), whole_(whole), memo_(memo) {
        Message_ProgressScope scope(progress, nullptr, options_.plain.IsNull() ? 2 : 3);
        const std::vector<Instruction> details = instructionsIn(overrides_, Instruction::Stage::Detail);
        if (!details.empty())
            options_.detail = std::clamp(details.back().choice.value.value_or(options_.detail), 0.0, 1.0);
        if (!whole_ && !options_.plain.IsNull())
            base_ = subjectOf(options_.plain, options_.plainMending, options_, false, {}, memo_, scope.Next());
        subject_ = subjectOf(shape_, options_.mending, options_, whole_, base_, memo_, scope.Next());
        if (!subject_.carried) base_ = subject_;
        if (options_.colours && !subject_.known->errors.isScan()) divideByColours();
        if (!options_.planarOnly) instruct(details);
        if (subject_.known->segmentation.limit.passed() &&
            std::ranges::any_of(subject_.known->segmentation.regions, &Region::faceted))
            plain_.shortfall = "curved faces stay as facets";
        Segmentation regions = subject_.known->segmentation;
        plain_.decisions = subject_.known->decisions;
        plain_.unapplied = overrule(subject_.known->survey, overrides_, regions, plain_.decisions);
        std::ranges::copy(refused_, std::back_inserter(plain_.unapplied));
        const double slack = dropDistantSurfaces(regions);
        if (subject_.bodies->sources.empty()) fillThreads(subject_.known->survey, regions);
        draft_.emplace(subject_.bodies->sources.empty()
                           ? sourceOf(subject_.known->survey, regions, subject_.known->ids, chosen_)
                           : sourceThroughCut(regions, slack));
        if (options_.beautify && !options_.planarOnly) regularize();
        if (draft_->source()->ideal) clearSpots(regions);
        Build built = draft_->settle(memo_, options_.limit, scope.Next());
        // The gaps of a scan are within its noise, and not worth its regularities.
        if (!draft_->source()->ideal) {
            restrainDrags(scope, built);
            narrowGaps(scope, built);
        }
        finish(std::move(built));
    }
    bool answer(std::span<const Fault> faults, bool last, const Message_ProgressRange& progress) {
        if (faults.empty()) return false;
        const IdealMesh* ideal = draft_->source()->ideal.get();
        const Mesh whole = ideal != nullptr ? ideal->survey.mesh : meshOf(shape_);
        const Locator locator(whole);
        const DistinctBodies& bodies = *subject_.bodies;
        std::map<int, Failure> failures;
        for (const Fault& fault : faults) {
            const int nearest = locator.nearest(fault.place.point).triangle;
            const int found = ideal != nullptr ? nearest : bodies.standIns[nearest];
            const int patch =
                draft_->cleaned()
                    .patchOf[draft_->pieces().regionOf[uncut_ && ideal == nullptr ? bodies.sources[found] : found]];
            if (patch == Layout::none) continue;
            const bool distant = fault.kind == FaultKind::Deviation;
            Failure& failure =
                failures
                    .try_emplace(patch, Failure{distant ? Failure::Kind::Distant : Failure::Kind::Unreadable, patch,
                                                distant ? "its face was too far from the mesh"
                                                        : "its face was invalid in the written file"})
                    .first->second;
            const Vec3 point = (ideal != nullptr ? whole : bodies.mesh).centroid(found);
            failure.places.push_back(Box{point, point}.grown(distant ? 0 : fault.place.box.diagonal() / 2));
        }
        std::vector<Failure> all;
        all.reserve(failures.size());
        for (auto& [patch, failure] : failures) all.push_back(std::move(failure));
        if (!draft_->fallBack(draft_->layout(), all, last || options_.limit.passed())) return false;
        finish(draft_->settle(memo_, options_.limit, progress));
        return true;
    }

    /// How many overrides name no region, or have no effect on a regularity.
    auto unheeded() const {
        return std::ranges::count_if(overrides_, [&](const auto& entry) {
            const Decision* decision = outcome.find(entry.first);
            return decision == nullptr
                       ? entry.first.kind == DecisionKind::Region || entry.first.kind == DecisionKind::Regularity
                       : entry.first.kind == DecisionKind::Regularity && !decision->overridden;
        });
    }

    Outcome outcome;

private:
    void divideByColours() {
        subject_.key = digestOf(subject_.key, options_.colours->labels);
        const Recognition& known = *subject_.known;
        subject_.known = memo_.get(subject_.key,
                                   [&] { return divideRegions(known, options_.colours->labelsOn(known.survey.mesh)); });
    }

    /// Carries out the instructions that change the regions.
    void instruct(const std::vector<Instruction>& details) {
        if (!details.empty() && subject_.known->errors.isScan())
            followed_.push_back(details.back().done(fmt::format("detail set to {:.0f}%", 100 * options_.detail)));
        const std::vector<Instruction> instructions = instructionsIn(overrides_, Instruction::Stage::Regions);
        if (instructions.empty()) return;
        subject_.key = digestOf(subject_.key, instructions);
        const auto made = memo_.get(subject_.key, [&] { return instructRegions(*subject_.known, instructions); });
        subject_.known = {made, &made->recognition};
        std::ranges::copy(made->decisions, std::back_inserter(followed_));
        refused_ = made->unapplied;
    }

    /// Carries out the instructions that put plain cylinders in the place of threads.
    void fillThreads(const Survey& survey, Segmentation& regions) {
        const double bound = options_.maxDeviation.value_or(Box::huge);
        for (const Instruction& instruction : instructionsIn(overrides_, Instruction::Stage::Threads)) {
            const std::vector<PlainThread> threads = makeThreadsPlain(survey, instruction.points, bound, regions);
            if (threads.empty() && !instruction.points.empty()) {
                plain_.unapplied.push_back(
                    instruction.refused("there is no thread there that the greatest deviation lets go"));
                continue;
            }
            subject_.key = digestOf(subject_.key, instruction);
            Decision& done = followed_.emplace_back(instruction.done(
                fmt::format("{} thread{} made plain", threads.size(), threads.size() == 1 ? "" : "s")));
            for (const PlainThread& thread : threads) {
                chosen_.insert(thread.region);
                done.place.inputElements.push_back(decisionOf_[thread.region]);
                plain_.tolerance = std::min(std::max(plain_.tolerance, 2 * thread.depth), bound);
                for (const int r : thread.absorbed)
                    plain_.decisions[decisionOf_[r]].reason += "; part of a thread that is made plain";
                Decision& own = plain_.decisions[decisionOf_[thread.region]];
                own = {own.id, {Action::Cylinder}, {},    "cylinder: in the place of a thread",
                       1,      thread.depth,       false, own.place};
            }
        }
    }

    /// Those of the mesh, with the deviation that the overrides ask for.
    ErrorModel errorsAsAsked() const {
        ErrorModel errors = subject_.known->errors;
        errors.deviation = std::max(errors.deviation, plain_.tolerance);
        return errors;
    }

    /// Sets the tolerance, and keeps the facets of each region whose surface is further from them than that.
    /// \returns how much of the tolerance the other surfaces leave, in mm.
    double dropDistantSurfaces(Segmentation& regions) {
        const Recognition& known = *subject_.known;
        std::vector<double> distances = known.distances;
        double asked = 0;
        for (const Decision& decision : plain_.decisions)
            if (decision.overridden) chosen_.insert(regions.regionOf[decision.place.inputElements.front()]);
        for (const int r : chosen_) {
            asked = std::max(asked, distances[r] = distanceOf(known.survey, regions.regions[r]));
            // Its edges are as far from those of the mesh as it is from the vertices.
            if (const double miss = regions.regions[r].tolerance; miss > regions.tolerance && !known.errors.isScan())
                regions.tolerance = 2 * miss;
        }
        plain_.tolerance =
            std::min(std::max(known.errors.deviation, 2 * asked), options_.maxDeviation.value_or(Box::huge));
        plain_.widestGap = known.errors.gap;
        plain_.meshKind = describe(known);
        plain_.scanned = known.errors.isScan();
        for (size_t r = 0; r < distances.size(); ++r) {
            if (distances[r] <= std::max(plain_.tolerance, known.survey.precision)) continue;
            regions.regions[r].faceted = true;
            regions.regions[r].note =
                fmt::format("its surface is {:.3g} mm from the mesh, and the tolerance is {:.3g} mm",
                            std::exchange(distances[r], 0), plain_.tolerance);
        }
        decisionOf_.resize(distances.size());
        std::iota(decisionOf_.begin(), decisionOf_.end(), 0);
        return plain_.tolerance - std::ranges::max(distances);
    }

    std::shared_ptr<MeshDraft::Source> sourceOf(const Survey& survey, const Segmentation& regions,
                                                std::vector<Layout::Id> ids, const std::set<int>& chosen) const {
        const auto ideal =
            plain_.scanned ? std::make_shared<const IdealMesh>(idealMeshOf(survey, regions, errorsAsAsked())) : nullptr;
        auto source = std::make_shared<MeshDraft::Source>(MeshDraft::Source{ideal ? ideal->survey : survey,
                                                                            ideal ? ideal->segmentation : regions,
                                                                            std::move(ids),
                                                                            {},
                                                                            chosen,
                                                                            options_.regularity,
                                                                            overrides_,
                                                                            ideal});
        if (!options_.beautify || options_.planarOnly) return source;
        source->observed = observe(survey, regions, gateFor(options_.regularity));
        for (size_t r = 0; r < source->ids.size(); ++r) {
            source->observed.faces[r].key = source->ids[r];
            source->observed.faces[r].locked = overrides_.says(lockIdOf(source->ids[r]), Action::Keep);
        }
        return source;
    }

    /// The regions of bodies before their union are taken through its cut, unless that is within the slack.
    std::shared_ptr<MeshDraft::Source> sourceThroughCut(Segmentation& regions, double slack) {
        const DistinctBodies& bodies = *subject_.bodies;
        const Recognition& known = *subject_.known;
        uncut_ = *memo_.get(digestOf(subject_.key, slack),
                            [&] { return differsOnlyWithin(slack, known.survey, bodies.mesh); });
        if (uncut_) {
            nameTrianglesOf(bodies.mesh, bodies.sources, regions, plain_.decisions);
            fillThreads(known.survey, regions);
            return sourceOf(known.survey, regions, known.ids, chosen_);
        }
        const Survey& united = united_.emplace(bodies.mesh, known.survey, bodies.sources);
        CutRegions cut = carryThroughCut(known.survey, regions, united, bodies.sources);
        std::set<int> chosen;
        for (int r = 0; r < int(cut.origins.size()); ++r)
            if (chosen_.contains(cut.origins[r])) chosen.insert(r);
        chosen_ = std::move(chosen);
        std::vector<Layout::Id> ids;
        for (const Decision& piece : followCut(united, cut, plain_.decisions)) ids.push_back(piece.id.hash);
        decisionOf_ = std::move(cut.origins);
        fillThreads(united, cut.segmentation);
        return sourceOf(united, cut.segmentation, std::move(ids), chosen_);
    }

    void regularize() {
        // A cut depends on every override, so it has no plain layout. Nor has a relation, which may be between any
        // faces.
        const bool edits = !whole_ && !united_ && instructionsIn(overrides_, Instruction::Stage::Relations).empty() &&
                           (base_.key != subject_.key || !chosen_.empty());
        const PlainLayout plain{
            digestOf(edits ? base_.key : subject_.key, edits ? Overrides() : overrides_.only({DecisionKind::Region})),
            [&] {
                if (!edits) return draft_->cleaned();
                Segmentation regions = base_.known->segmentation;
                for (size_t r = 0; r < regions.regions.size(); ++r)
                    regions.regions[r].faceted |= base_.known->distances[r] > std::max(base_.known->errors.deviation,
                                                                                       base_.known->survey.precision);
                return MeshDraft(sourceOf(base_.known->survey, regions, base_.known->ids, {})).cleaned();
            },
            restraints_};
        try {
            const CleanedUp& cleaned = draft_->cleaned();
            RegularSurfaces regular =
                regularizeMesh(plain, cleaned, options_.regularity, overrides_, memo_, options_.limit);
            for (int p = 0; p < int(cleaned.observed.size()); ++p) {
                if (!cleaned.observed[p].locked) continue;
                const Place& place =
                    plain_.decisions[decisionOf_[draft_->regionOf(draft_->pieceOf(cleaned.layout.patches[p].id))]]
                        .place;
                regular.decisions.push_back({lockIdOf(cleaned.observed[p].key),
                                             {Action::Keep},
                                             {},
                                             "face locked",
                                             1,
                                             0,
                                             true,
                                             {place.point, place.box, {}, {p}}});
            }
            for (Decision& decision : regular.decisions)
                for (int& patch : decision.place.inputElements)
                    patch = draft_->regionOf(draft_->pieceOf(cleaned.layout.patches[patch].id));
            regular_ = std::make_shared<RegularSurfaces>(std::move(regular));
            draft_->impose(regular_);
        } catch (const OutOfTime& late) {
            regular_.reset();
            draft_->impose({});
            if (plain_.shortfall.empty()) plain_.shortfall = "no regularity is made exact";
            plain_.decisions.push_back({{DecisionKind::Regularity},
                                        {Action::Reject},
                                        {},
                                        fmt::format("no regularity is imposed: {}", late.what())});
        }
    }

    /// The triangles of an ideal mesh are too large to give way at a fault. So where the gentle fallbacks do not help,
    /// it is made again with a small spot there.
    void clearSpots(Segmentation regions) {
        constexpr int mostRounds = 3;
        const Recognition& known = *subject_.known;
        if (united_) return;
        for (size_t r = 0; regular_ && r < regions.regions.size(); ++r)
            if (const auto exact = regular_->exact.find(known.ids[r]); exact != regular_->exact.end())
                regions.regions[r].surface = exact->second;
        std::vector<Box> spots;
        for (int round = 0; round < mostRounds && !options_.limit.passed(); ++round) {
            const Build built = draft_->settle(memo_, options_.limit, {}, Fallback::Restore);
            const std::vector<Box> more = draft_->placesOfFaults(built, known.errors.grain);
            if (more.empty()) return;
            spots.insert(spots.end(), more.begin(), more.end());
            draft_.emplace(draft_->source()->on(
                std::make_shared<const IdealMesh>(idealMeshOf(known.survey, regions, errorsAsAsked(), spots))));
            draft_->impose(regular_);
        }
    }

    static bool isTighter(const MeshDraft& draft, const Build& built, const MeshDraft& before, const Build& was) {
        return built.isSound() && facetsIn(draft) <= facetsIn(before) && 2 * built.widestGap() < was.widestGap();
    }

    /// Where regularities have moved a face about as far as its gap is wide, a false one may have dragged others along,
    /// which no local step would free. So they are chosen again without those faces, if that halves the gap.
    void restrainDrags(Message_ProgressScope& scope, Build& built) {
        constexpr int mostSteps = 2;
        constexpr double leastShare = 0.1;  // Of the gap.
        if (!regular_ || built.widestGap() <= Layout::unnoticedGap) return;
        const auto before = std::tuple(*draft_, regular_, plain_);
        std::optional<Build> last;
        for (int step = 0; step < mostSteps && !options_.limit.passed(); ++step) {
            const Build& now = last ? *last : built;
            const Layout layout = draft_->layout();
            std::vector<int> blamed;
            for (const Failure& failure : now.looserThan(built.widestGap() / 4)) blamed.push_back(failure.patch);
            if (std::ranges::none_of(blamed,
                                     [&](int p) { return draft_->moveOf(layout, p) > leastShare * now.gapOf(p); }))
                break;
            std::vector<Restraint> restraints;
            for (const Layout::Patch& patch : layout.patches)
                restraints.push_back(restraints_.contains(patch.id) ? restraints_[patch.id] : Restraint::None);
            for (int twice = 0; twice < 2; ++twice) restrain(layout, blamed, restraints);
            for (size_t p = 0; p < restraints.size(); ++p)
                if (restraints[p] != Restraint::None) restraints_[layout.patches[p].id] = restraints[p];
            draft_.emplace(draft_->source());
            regularize();
            last = draft_->settle(memo_, options_.limit, scope.Next());
            if (!isTighter(*draft_, *last, std::get<0>(before), built)) continue;
            built = std::move(*last);
            return;
        }
        std::tie(draft_, regular_, plain_) = before;
        restraints_.clear();
    }

    /// Gives up the regularities at the widest gaps, for as long as that halves them.
    void narrowGaps(Message_ProgressScope& scope, Build& built) {
        constexpr int mostSteps = 6;
        constexpr int mostInVain = 2;
        std::optional<std::pair<MeshDraft, Build>> trial;
        for (int step = 0, inVain = 0; step < mostSteps && inVain < mostInVain && regular_ && !options_.limit.passed();
             ++step) {
            const Build& last = trial ? trial->second : built;
            const std::vector<Failure> loose = last.looserThan(built.widestGap() / 4);
            if (loose.empty()) return;
            MeshDraft draft = trial ? trial->first : *draft_;
            if (!draft.fallBack(last.layout, loose)) return;
            Build tighter = draft.settle(memo_, options_.limit, scope.Next());
            if (!isTighter(draft, tighter, *draft_, built)) {
                trial.emplace(std::move(draft), std::move(tighter));
                ++inVain;
                continue;
            }
            draft_ = std::move(draft);
            built = std::move(tighter);
            trial.reset();
            inVain = 0;
        }
    }

    /// The layout with the surfaces that the values of the overrides give. The mesh no longer guides its borders there.
    Layout withValues(Layout layout) const {
        std::vector<Surface> surfaces;
        for (const Layout::Patch& patch : layout.patches) {
            const auto wished = regular_->wished.find(patch.id);
            const bool moves =
                wished != regular_->wished.end() && digestOf(wished->second) != digestOf(regular_->exact.at(patch.id));
            surfaces.push_back(moves ? wished->second : patch.surface);
        }
        carryBorders(layout, surfaces, regular_->tangenciesIn(layout), regular_->wishedMove);
        return layout;
    }

    void finish(Build built) {
        Layout layout = draft_->layout();
        outcome = plain_;
        if (options_.limit.passed() && outcome.shortfall.empty() && !options_.planarOnly)
            outcome.shortfall = "not every fallback was tried";
        // Values come last, so that the design is not given up for one that the part cannot take.
        if (regular_ && !regular_->wished.empty()) {
            const Layout moved = withValues(layout);
            if (Build wished = build(moved, memo_); wished.isSound()) {
                layout = moved;
                built = std::move(wished);
            } else {
                refuseValues(overrides_, std::ranges::find_if(wished.failures, &Failure::isFatal)->reason,
                             plain_.unapplied);
                overrides_ = withoutValues(overrides_);
                regularize();
                return finish(draft_->settle(memo_, options_.limit));
            }
        }
        // Lunes are worth their faces only if they close every gap.
        const double allowed = std::max(subject_.known->errors.gap, negligibleGap);
        if (built.isSound() && built.widestGap() > allowed && addLunes(layout, allowed))
            if (Build closed = build(std::move(layout), memo_); closed.isSound() && closed.widestGap() <= allowed)
                built = std::move(closed);

        recordFaces(*draft_, built, decisionOf_, outcome);
        if (uncut_ || draft_->source()->ideal)
            for (size_t f = 0; f < outcome.resultPieces.size(); ++f)
                outcome.resultTriangles[f] = outcome.decisions[outcome.resultPieces[f]].place.inputElements.front();
        if (regular_) recordRegularities(*draft_, *regular_, decisionOf_, outcome);
        recordInstructions(followed_, outcome);
        subject_.bodies->repeat(outcome);
        outcome.tolerance = std::min(outcome.tolerance, options_.maxDeviation.value_or(Box::huge));
    }

    TopoDS_Shape shape_;
    RebuildOptions options_;
    Overrides overrides_;
    bool whole_;
    Memo& memo_;
    Subject base_, subject_;          ///< The mesh without the overrides of seams and holes, and with them.
    std::optional<Survey> united_;    ///< If the faces follow the cut of a union.
    bool uncut_ = false;              ///< Whether they are those of the bodies before one.
    Outcome plain_;                   ///< With the decisions of the regions, and no shape.
    std::vector<int> decisionOf_;     ///< For each region of the draft.
    std::set<int> chosen_;            ///< The regions that an override has changed.
    std::vector<Decision> followed_;  ///< The instructions that concern the regions, like the next.
    std::vector<UnappliedOverride> refused_;
    std::optional<MeshDraft> draft_;
    std::map<Layout::Id, Restraint> restraints_;
    std::shared_ptr<const RegularSurfaces> regular_;
};

Conversion::Conversion(const TopoDS_Shape& mesh, const RebuildOptions& options, const Overrides& overrides, Memo& memo,
                       const Message_ProgressRange& progress) {
    Message_ProgressScope scope(progress, nullptr, 1);
    // Bodies of one shape may differ in their colours.
    run_ = std::make_unique<Run>(mesh, options, overrides, options.colours != nullptr, memo, scope.Next());
    // An override may name what arises only where all is found together, as those in sessions of release 0.1 can.
    if (run_->unheeded() == 0 || options.limit.passed()) return;
    auto whole = std::make_unique<Run>(mesh, options, overrides, true, memo, scope.Next(0));
    if (whole->outcome.unapplied.size() + whole->unheeded() < run_->outcome.unapplied.size() + run_->unheeded())
        run_ = std::move(whole);
}

Conversion::~Conversion() = default;

const Outcome& Conversion::outcome() const { return run_->outcome; }

bool Conversion::answer(std::span<const Fault> faults, bool last, const Message_ProgressRange& progress) {
    return run_->answer(faults, last, progress);
}

Outcome rebuild(const TopoDS_Shape& mesh, const RebuildOptions& options, const Overrides& overrides,
                const Message_ProgressRange& progress) {
    Memo memo;
    return Conversion(mesh, options, overrides, memo, progress).outcome();
}

}  // namespace brepair

#include "core/repair/repair.h"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/errors.h"
#include "core/mesh/adjacency.h"
#include "core/mesh/mesh_shape.h"
#include "core/repair/groups.h"
#include "core/repair/output.h"
#include "core/repair/parting.h"
#include "core/repair/sewing.h"
#include "core/repair/uniting.h"
#include "core/stitch/gaps.h"

namespace brepair {
namespace {

using namespace repairing;
using namespace stitching;

/// Components that may be stitched to each other, as they were read.
struct Group {
    LinkedMesh surface;
    MeshBorders borders;
    std::shared_ptr<const FirstRound> firstRound;
};

/// A group after stitching.
struct Stitched {
    Shells shells;
    std::vector<Finding> findings;
    std::vector<UnappliedOverride> unapplied;
    std::vector<double> gaps;
    double tolerance = 0;
    Overrides depends;  ///< The overrides that it was made with, of those that could matter.
};

/// A piece after building. It holds its shells, so that their addresses go on naming them.
struct Built {
    Shells shells;
    std::shared_ptr<const Body> body;
};

/// All that a body depends on: its shells, what is done at each hole, and the answer on its crossings.
using BodyKey = std::vector<uint64_t>;

BodyKey keyOf(const Piece& piece, const Shells& shells, const Overrides& overrides) {
    const Choice* crossing = overrides.find(crossingIdOf(piece));
    BodyKey key = {crossing != nullptr ? 1 + uint64_t(crossing->action) : 0, piece.members.size()};
    for (const auto& [shell, turned] : piece.members)
        key.insert(key.end(), {reinterpret_cast<uintptr_t>(shells[shell].get()), uint64_t(turned)});
    for (const auto& [hole, decision] : piece.openings)
        key.insert(key.end(), {hole->id.hash, hole->sides.back().rim->id.hash, uint64_t(decision.chosen.action)});
    return key;
}

/// `partition` for a surface that has one vertex for each fan already.
std::vector<LinkedMesh> parted(LinkedMesh surface, const Labels& labels) {
    if (labels.count > 1) return partition(surface, labels);
    std::vector<LinkedMesh> whole;
    whole.push_back(std::move(surface));
    return whole;
}

/// The crossings that an open shell has a part in, and so no union.
std::vector<TrianglePair> crossingsOfSheets(const Mesh& mesh) {
    const std::vector<int> twins = twinsOf(mesh);
    if (std::ranges::count(twins, -1) == 0) return {};
    std::vector<bool> open(mesh.triangles.size());
    for (const MeshShell& shell : shellsOf(mesh, twins))
        for (const int t : shell.triangles) open[t] = !shell.closed;
    std::vector<TrianglePair> pairs = TriangleTree(mesh, twins).crossingPairs();
    std::erase_if(pairs, [&](const TrianglePair& pair) { return !open[pair[0]] && !open[pair[1]]; });
    return pairs;
}

RepairOptions checked(RepairOptions options) {
    for (const double value :
         {options.tolerance.value_or(0), options.maxDeviation.value_or(0), options.areaWeight, options.aspectWeight})
        if (!std::isfinite(value) || value < 0) throw InputError("the tolerance and the weights must be zero or more");
    if (options.tolerance && options.maxDeviation)
        options.tolerance = std::min(options.tolerance, options.maxDeviation);
    return options;
}

}  // namespace

class Repairer::Stages {
public:
    Stages(const TopoDS_Shape& soup, const RepairOptions& options, std::vector<MeshPart> runs)
        : options_(checked(options)), soup_(soupOf(meshOf(soup), std::move(runs), options.singlePrecision)) {
        const double reach = std::max(2 * options.tolerance.value_or(0), widestCrackShare * soup_.precision.size);
        const Labels groups = groupsOf(soup_, reach);
        for (LinkedMesh& surface : parted(std::exchange(soup_.surface, {}), groups)) {
            MeshBorders borders = bordersOf(surface, soup_);
            for (const DecisionId& id : borders.set.borders) groupOfBorder_[id.hash] = int(groups_.size());
            groups_.push_back({std::move(surface), std::move(borders)});
        }
    }

    Record run(const Overrides& overrides, const Message_ProgressRange& progress) {
        Message_ProgressScope scope(progress, "Repairing", 2);
        work_ = {};
        Record record;
        for (const Finding& finding : soup_.findings) record.add(finding);
        listBorders(record.outcome);
        Shells shells = stitchGroups(overrides, scope.Next(), record);
        if (!keeps_) {
            groups_.clear();
            stitched_.clear();
        }
        Mesh mesh = close(std::exchange(shells, {}), overrides, scope.Next(), record);
        if (!keeps_) built_.clear();

        Outcome& outcome = record.outcome;
        outcome.tolerance = std::min(outcome.tolerance + soup_.precision.reserve(), furthestMove());
        outcome.tolerance = options_.tolerance.value_or(outcome.tolerance);
        if (options_.singlePrecision || options_.unite.value_or(false)) {
            const size_t shifts = outcome.shifts.size();
            partTouchingVertices(mesh, soup_.precision, outcome.tolerance >= soup_.precision.reserve(), outcome);
            outcome.searched = outcome.searched && outcome.shifts.size() == shifts;
        }
        // The audit lets bodies touch, which after `unite` none may, unless the user has kept them apart.
        if (options_.unite.value_or(false) && !outcome.searched && outcome.faults.empty() &&
            overrides.only({DecisionKind::Union}).empty())
            outcome.faults = faultsOf(mesh, TriangleTree(mesh).crossingPairs());
        outcome.shape = shapeOf(mesh);
        outcome.inputPieces = soup_.inputPieces;
        for (Decision& decision : outcome.decisions)
            decision.overridden = decision.overridden || overrides.says(decision.id, decision.chosen.action);
        return record;
    }

    Work work() const { return work_; }
    void keepNothing() { keeps_ = false; }

private:
    /// As far as the user has said, in mm.
    double furthestMove() const { return options_.tolerance.value_or(options_.maxDeviation.value_or(Box::huge)); }

    /// The groups that forced merges join, by index.
    std::map<int, std::vector<int>> joinedGroups(const Overrides& overrides, Outcome& outcome) const {
        DisjointSets sets(groups_.size());
        for (const auto& [id, choice] : overrides) {
            if (id.kind != DecisionKind::Border || !groupOfBorder_.contains(id.hash)) continue;
            const bool namesBorder =
                choice.action == Action::MergeWith && choice.other && choice.other->kind == DecisionKind::Border;
            if (namesBorder && groupOfBorder_.contains(choice.other->hash)) {
                sets.unite(groupOfBorder_.at(id.hash), groupOfBorder_.at(choice.other->hash));
            } else {
                outcome.unapplied.push_back(
                    {id, choice,
                     namesBorder ? "this input has no such other border" : "a border can only be merged with another"});
            }
        }
        std::map<int, std::vector<int>> joined;
        for (int g = 0; g < int(groups_.size()); ++g) joined[sets.find(g)].push_back(g);
        return joined;
    }

    Overrides dependenciesOf(const Stitched& stitched, const std::vector<int>& members,
                             const Overrides& overrides) const {
        Overrides depends;
        if (overrides.empty()) return depends;
        for (const Finding& finding : stitched.findings)
            if (const Choice* choice = overrides.find(finding.decision.id)) depends.set(finding.decision.id, *choice);
        for (const int g : members)
            for (const DecisionId& id : groups_[g].borders.set.borders)
                if (const Choice* choice = overrides.find(id)) depends.set(id, *choice);
        return depends;
    }

    Stitched stitchGroup(const std::vector<int>& members, const Overrides& overrides,
                         const Message_ProgressRange& progress) {
        const Precision& precision = soup_.precision;
        StitchOptions options{options_.tolerance, precision.leastTolerance(), precision.size, soup_.trustOrientation};
        options.mostTolerance = std::max(0.0, furthestMove() - precision.reserve());
        options.leastTolerance =
            options.tolerance ? options.leastTolerance : std::min(options.leastTolerance, options.mostTolerance);
        if (options.tolerance) options.tolerance = options.mostTolerance;
        LinkedMesh surface;
        if (!keeps_ && members.size() == 1) std::swap(surface, groups_[members[0]].surface);
        for (const int g : members) append(surface, groups_[g].surface);
        const MeshBorders joined = members.size() > 1 ? bordersOf(surface, soup_) : MeshBorders();
        const MeshBorders& borders = members.size() > 1 ? joined : groups_[members[0]].borders;

        Stitched stitched{.tolerance = options.tolerance.value_or(options.leastTolerance)};
        std::vector<LinkedMesh> parts;
        if (borders.halfEdges.empty()) {
            parts.push_back(std::move(surface));
        } else {
            Stitching stitching = stitch(borders.set, options, overrides, progress,
                                         members.size() > 1 || !keeps_ ? nullptr : &groups_[members[0]].firstRound);
            stitched.findings.reserve(stitching.decisions.size());
            for (Decision& decision : std::exchange(stitching.decisions, {}))
                stitched.findings.push_back(findingOf(std::move(decision), surface, borders));
            sew(surface, borders, stitching);
            parts = partition(surface, componentsOf(surface));
            surface = {};
            stitched.unapplied = std::move(stitching.unapplied);
            stitched.gaps = std::move(stitching.gaps);
            stitched.tolerance = std::max(stitched.tolerance, stitching.tolerance);
        }
        const PatchRules rules{options_.areaWeight, options_.aspectWeight, precision.resolution};
        for (LinkedMesh& part : parts)
            stitched.shells.push_back(std::make_shared<Shell>(
                shellOf(std::move(part), soup_, stitched.tolerance, rules, overrides, stitched.findings)));
        stitched.depends = dependenciesOf(stitched, members, overrides);
        return stitched;
    }

    /// A decision of the stitcher, with triangles of the input in place of its border edges.
    Finding findingOf(Decision decision, const LinkedMesh& surface, const MeshBorders& borders) const {
        std::vector<int>& elements = decision.place.inputElements;
        for (int& element : elements) element = soup_.inputs[surface.facets[borders.halfEdges[element] / 3].source];
        std::ranges::sort(elements);
        elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
        // A seam of no width is at a T-joint or at a crowded edge, which have their own findings.
        std::optional<FaultKind> cause;
        if (decision.size > 0)
            cause = decision.chosen.action == Action::Merge ? FaultKind::Crack : FaultKind::NonOrientable;
        if (decision.id.kind == DecisionKind::TJoint) cause = FaultKind::TJoint;
        return {std::move(decision), cause};
    }

    Shells stitchGroups(const Overrides& overrides, const Message_ProgressRange& progress, Record& record) {
        Outcome& outcome = record.outcome;
        const auto joined = joinedGroups(overrides, outcome);
        Message_ProgressScope scope(progress, "Stitching", double(joined.size()));
        Shells shells;
        for (const auto& [leader, members] : joined) {
            if (scope.UserBreak()) throw Cancelled();
            const Message_ProgressRange range = scope.Next();
            auto found = stitched_.find(members);
            if (found == stitched_.end() ||
                found->second.depends != dependenciesOf(found->second, members, overrides)) {
                found = stitched_.insert_or_assign(members, stitchGroup(members, overrides, range)).first;
                ++work_.groupsStitched;
            }
            Stitched& stitched = found->second;
            shells.insert(shells.end(), stitched.shells.begin(), stitched.shells.end());
            for (Finding& finding : stitched.findings) record.add(keeps_ ? Finding(finding) : std::move(finding));
            outcome.unapplied.insert(outcome.unapplied.end(), stitched.unapplied.begin(), stitched.unapplied.end());
            outcome.gaps.insert(outcome.gaps.end(), stitched.gaps.begin(), stitched.gaps.end());
            outcome.tolerance = std::max(outcome.tolerance, stitched.tolerance);
        }
        tbb::parallel_sort(outcome.gaps);
        return shells;
    }

    Mesh close(const Shells& shells, const Overrides& overrides, const Message_ProgressRange& progress,
               Record& record) {
        const HolePlan plan = planHoles(shells, soup_.precision, overrides);
        const std::vector<Piece> pieces = classify(shells, plan, soup_.precision, options_, overrides);
        Message_ProgressScope scope(progress, nullptr, 1);
        std::vector<Member> members = membersOf(pieces, buildPieces(pieces, shells, overrides, scope.Next()), soup_);
        std::ranges::copy(plan.unapplied, std::back_inserter(record.outcome.unapplied));
        Neighbours neighbours = neighboursOf(members, soup_.mayTouch, soup_.precision, furthestMove());
        nest(neighbours, overrides, members);
        Mesh mesh = joinBodies(pieces, members, shells, soup_, overrides, record);
        const std::vector<Union> unions = planUnions(members, neighbours, options_.unite, overrides, record);
        Outcome& outcome = record.outcome;

        outcome.searched = members.size() == 1 && members[0].body->closed && neighbours.contacts.empty();
        mesh = makeUnions(std::move(mesh), members, std::move(neighbours), unions, soup_.precision, outcome, scope);
        if (mesh.triangles.empty())
            outcome.faults.push_back(
                {FaultKind::ZeroVolume, members.empty() ? "every piece was discarded" : "no material is left"});
        return mesh;
    }

    std::vector<const Body*> buildPieces(const std::vector<Piece>& pieces, const Shells& shells,
                                         const Overrides& overrides, const Message_ProgressRange& progress) {
        Message_ProgressScope scope(progress, "Closing", double(pieces.size()));
        std::map<BodyKey, Built> current;
        std::vector<const Body*> bodies(pieces.size());
        for (size_t p = 0; p < pieces.size(); ++p, scope.Next()) {
            if (scope.UserBreak()) throw Cancelled();
            const Piece& piece = pieces[p];
            const BodyKey key = keyOf(piece, shells, overrides);
            const bool discarded = piece.decision.chosen.action == Action::Discard;
            if (const auto found = built_.find(key); found != built_.end()) {
                current.insert(*found);
            } else if (!discarded) {
                Built& built = current[key];
                for (const Piece::Member& member : piece.members) built.shells.push_back(shells[member.shell]);
                built.body = std::make_shared<Body>(
                    bodyOf(piece, shells, soup_.precision, overrides, surveys_[piece.decision.id.hash], scope));
                ++work_.piecesBuilt;
                if (!keeps_) surveys_.clear();
            }
            if (!discarded) bodies[p] = current[key].body.get();
        }
        built_ = std::move(current);
        return bodies;
    }

    void listBorders(Outcome& outcome) const {
        for (const Group& group : groups_) {
            const BorderSet& set = group.borders.set;
            std::vector<std::vector<Segment>> lines(set.borders.size());
            for (const BorderEdge& edge : set.edges)
                lines[edge.border].push_back({set.points[edge.points[0]], set.points[edge.points[1]]});
            for (size_t b = 0; b < lines.size(); ++b)
                outcome.borders.push_back({set.borders[b], placeOf(std::move(lines[b]))});
        }
    }

    RepairOptions options_;
    Soup soup_;
    std::vector<Group> groups_;
    std::unordered_map<uint64_t, int> groupOfBorder_;
    std::map<std::vector<int>, Stitched> stitched_;
    std::map<BodyKey, Built> built_;
    std::unordered_map<uint64_t, std::shared_ptr<CrossingSurvey>> surveys_;  ///< By piece.
    Work work_;
    bool keeps_ = true;  ///< Whether there may be another run.
};

Repairer::Repairer(const TopoDS_Shape& soup, const RepairOptions& options, std::vector<MeshPart> runs)
    : stages_(std::make_unique<Stages>(soup, options, std::move(runs))) {}
Repairer::Repairer(Repairer&&) noexcept = default;
Repairer& Repairer::operator=(Repairer&&) noexcept = default;
Repairer::~Repairer() = default;

Outcome Repairer::run(const Overrides& overrides, const Message_ProgressRange& progress) {
    return std::move(stages_->run(overrides, progress).outcome);
}

Outcome Repairer::runOnce(const Overrides& overrides, const Message_ProgressRange& progress) && {
    const std::unique_ptr<Stages> stages = std::move(stages_);
    stages->keepNothing();
    return std::move(stages->run(overrides, progress).outcome);
}

std::vector<Fault> Repairer::findFaults(const Message_ProgressRange& progress) {
    Record record = stages_->run({}, progress);
    std::vector<Fault> faults;
    for (size_t i = 0; i < record.causes.size(); ++i) {
        Decision& decision = record.outcome.decisions[i];
        if (const auto cause = record.causes[i])
            faults.push_back({*cause, std::move(decision.reason), decision.size, std::move(decision.place)});
    }
    // Along a crack every overlap crosses, and is no fault of its own; so look at the surface that stitching leaves.
    const Mesh mesh = meshOf(record.outcome.shape);
    std::ranges::move(faultsOf(mesh, crossingsOfSheets(mesh)), std::back_inserter(faults));
    std::ranges::stable_sort(faults, {}, [](const Fault& fault) { return std::pair(fault.kind, -fault.size); });
    return faults;
}

Repairer::Work Repairer::lastWork() const { return stages_->work(); }

Outcome repair(const TopoDS_Shape& soup, const RepairOptions& options, const Overrides& overrides,
               const Message_ProgressRange& progress) {
    return Repairer(soup, options).runOnce(overrides, progress);
}

std::vector<Fault> findMeshFaults(const TopoDS_Shape& soup, const RepairOptions& options, std::vector<MeshPart> runs,
                                  const Message_ProgressRange& progress) {
    return Repairer(soup, options, std::move(runs)).findFaults(progress);
}

}  // namespace brepair

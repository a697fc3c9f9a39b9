#include "core/beautify/regularize.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/beautify/guides.h"
#include "core/beautify/relations.h"
#include "core/beautify/wording.h"
#include "core/constraints/selection.h"
#include "core/regularity/detectors.h"

namespace brepair::regular {
namespace {

using Detector = Regularities (*)(const Scene&);

/// Detectors whose candidates compete, and see the result of the layers before.
struct Layer {
    std::vector<Detector> detectors;
    Restraint barredAt;
    int spare = 0;
    double leniency = 1;
};

/// Relative directions leave the part free to turn.
constexpr int turns = 3;

/// Faces that nearly touch, or nearly meet in a corner, have no sound edge unless they do so exactly.
constexpr double needed = 1.5;

double sizeOf(const Layout& layout, std::span<const Observation> observed) {
    Box box;
    for (const Layout::Junction& junction : layout.junctions) box.add(junction.point);
    for (const Observation& observation : observed)
        for (const Vec3& point : observation.points) box.add(point);
    return std::max(box.diagonal(), layout.tolerance);
}

double typicalNoiseOf(const Layout& layout, std::span<const Observation> observed) {
    std::vector<double> noises;
    for (const Observation& observation : observed)
        if (!observation.points.empty()) noises.push_back(observation.noise);
    if (noises.empty()) return layout.precision;
    std::ranges::sort(noises);
    return noises[noises.size() / 2];
}

void raise(Restraint& restraint, int level) {
    restraint = std::max(restraint, Restraint(std::min(level, int(Restraint::All))));
}

/// What an instruction says to one of its two parts.
Choice answerTo(const Regularity& part, const Choice& instructed) {
    return {Action::Impose, {}, part.hasDimension() ? instructed.value : std::nullopt};
}

/// The two parts of an instruction are one decision, which stands only if both do.
void recordInstruction(const Choice& choice, const std::string& refusal, Decision decision, Regularized& result) {
    std::erase_if(result.decisions, [&](const Decision& other) { return other.id == decision.id; });
    if (std::ranges::count(result.unapplied, decision.id, &UnappliedOverride::id) > 0) return;
    if (!refusal.empty()) return result.unapplied.push_back({decision.id, choice, refusal});
    result.decisions.push_back(
        {decision.id, choice, {}, decision.reason, 1, decision.size, true, std::move(decision.place)});
}

/// The overrides that may take faces far from the input: those that set a dimension, and the relations.
Overrides valuesIn(const Overrides& overrides) {
    Overrides values;
    for (const auto& [id, choice] : overrides)
        if (id.kind == DecisionKind::Instruction ? Instruction{id, choice}.stage() == Instruction::Stage::Relations
                                                 : id.kind == DecisionKind::Regularity && choice.value)
            values.set(id, choice);
    return values;
}

/// Whether two analytic surfaces differ by no more than solving again leaves.
bool areSame(const Surface& a, const Surface& b, double size) {
    constexpr double settled = 1e-9;  // mm
    return distance(a.origin, b.origin) + std::abs(a.radius - b.radius) + std::abs(a.majorRadius - b.majorRadius) +
               size * (distance(a.axis, b.axis) + std::abs(a.halfAngle - b.halfAngle)) <
           settled;
}

}  // namespace

/// One pass through all the layers, under one set of restraints.
class Regularizer::Pass {
public:
    Pass(const Layout& layout, std::span<const Observation> observed, double favour, const Overrides& overrides,
         std::span<const Restraint> restraints, const TimeLimit& limit)
        : input_(layout),
          layout_(layout),
          observed_(observed),
          overrides_(overrides),
          restraints_(restraints),
          scene_{.layout = &layout_,
                 .size = sizeOf(layout, observed),
                 .noise = typicalNoiseOf(layout, observed),
                 .gate = gateFor(favour)},
          model_(scene_.size, scene_.noise),
          selection_(model_, scene_, favour),
          limit_(limit) {
        scene_.read = [this](const Quantity& quantity) { return selection_.read(quantity); };
        scene_.addPoint = [this](const Vec3& point) { return model_.addPoint(point); };
        scene_.tangent.resize(layout.borders.size());
        scene_.bordersOf.resize(layout.patches.size());
        for (int b = 0; b < int(layout.borders.size()); ++b)
            for (const int patch : {layout.borders[b].left, layout.borders[b].right})
                if (patch != Layout::none) scene_.bordersOf[patch].push_back(b);
    }

    void chooseAll() {
        readInstructions();
        addSurfaces();
        groupParallel();
        // An angle takes a face out of the square directions. Any other relation brings one into line with them.
        auto forceDirections = [&](bool angles) {
            for (const auto& [instruction, relation] : relations_)
                if ((instruction.choice.action == Action::Angle) == angles)
                    force(instruction, relation.directions, angles ? turns : 0);
        };
        forceDirections(true);
        choose({{findSquareDirections}, Restraint::All, turns});
        if (relations_.empty()) choose({{findAngles, findMitres}, Restraint::Major, turns});
        choose({{findUpright}, Restraint::All});
        holdStill();
        forceDirections(false);
        if (!relations_.empty()) choose({{findAngles, findMitres}, Restraint::Major});
        selection_.freezeDirections();

        for (const auto& [instruction, relation] : relations_) force(instruction, relation.positions, 0);
        choose({{findTangencies}, Restraint::All, 0, needed});
        choose({{findAlignedAxes, findCoplanarFaces}, Restraint::Major});
        noteTangentBorders();
        settleContacts(layout_, scene_.tangent, needed * scene_.gate * scene_.noise);
        selection_.relinearise();
        choose({{findCorners}, Restraint::All, 0, needed});
        // What is given a dimension of its own takes no other face with it.
        for (const auto& [instruction, relation] : relations_)
            if (instruction.choice.action == Action::Radius)
                apart_.insert(relation.positions.patches.begin(), relation.positions.patches.end());
        choose({{findRadii}, Restraint::Major});
        for (const auto& [instruction, relation] : relations_)
            if (instruction.choice.action == Action::Distance) apart_.insert(relation.mover);
        choose({{findSymmetries, findAxisPatterns, findAxisIntersections, findEqualPositions, findLevels, findLoops},
                Restraint::Minor});
        choose({{findLengths, findArcs}, Restraint::Minor});
        choose({{findLevelVertices, findStraightEdges}, Restraint::Minor});
        choose({{findRatios}, Restraint::Minor});
        refresh();
        holdBases();
    }

    /// The patches that went beyond their reach without being forced to.
    std::vector<int> strays() const {
        std::vector<bool> forced(observed_.size());
        for (const Verdict& verdict : selection_.verdicts())
            for (const int patch : verdict.regularity.patches)
                if (verdict.wish.forced && !verdict.wish.value) forced[patch] = true;
        std::vector<int> strays;
        for (int patch = 0; patch < scene_.patchCount(); ++patch)
            if (!forced[patch] && !(moveOf(patch) <= observed_[patch].reach)) strays.push_back(patch);
        return strays;
    }

    std::optional<Regularized> finishWithValues(const Overrides& overrides) {
        std::optional<Regularized> result;
        selection_.tryOut([&] {
            for (const auto& [id, choice] : overrides) {
                if (id.kind == DecisionKind::Instruction) return;
                const int v = int(std::ranges::find(ids_, id) - ids_.begin());
                if (!choice.value || v == std::ssize(ids_)) continue;
                const Wish wish = wishOf(scene_, selection_.verdicts()[v].regularity, choice);
                if (wish.value && !selection_.wishFor(v, wish)) return;
            }
            result = finish(overrides);
        });
        refresh();
        return result;
    }

    Regularized finish(const Overrides& overrides) {
        noteTangentBorders();
        Regularized result{.surfaces = scene_.surfaces,
                           .tangent = scene_.tangent,
                           .junctions = layout_.junctions,
                           .barredAt = barredAt_,
                           .unapplied = refused_};
        for (const Verdict& verdict : selection_.verdicts())
            if (verdict.regularity.junction != Layout::none && std::ranges::any_of(verdict.fates, holds))
                result.junctions[verdict.regularity.junction].point = model_.surface(verdict.regularity.point).origin;
        if (selection_.applyWishedValues()) {
            noteTangentBorders();
            result.wished = scene_.surfaces;
            for (int patch = 0; patch < scene_.patchCount(); ++patch)
                if (areSame(result.wished[patch], result.surfaces[patch], scene_.size))
                    result.wished[patch] = result.surfaces[patch];
            result.tangent = scene_.tangent;
        }
        std::vector<double> moves;
        for (int patch = 0; patch < scene_.patchCount(); ++patch) {
            moves.push_back(moveOf(patch));
            if (moves.back() > observed_[patch].reach) result.wishedMove = std::max(result.wishedMove, moves.back());
        }
        const Wording wording{scene_, observed_, moves, selection_.verdicts()};
        auto record = [&](const Verdict& verdict, const DecisionId& id) {
            if (verdict.regularity.patches.empty()) return;
            Decision decision = wording.decisionOf(verdict);
            decision.id = id;
            decision.meaning = meaningOf(verdict.regularity.kind);
            if (const Choice* choice = overrides.find(id); choice != nullptr && id.kind == DecisionKind::Instruction)
                return recordInstruction(*choice, wording.refusalOf(verdict, answerTo(verdict.regularity, *choice)),
                                         std::move(decision), result);
            if (const Choice* choice = overrides.find(id)) {
                const std::string refusal = wording.refusalOf(verdict, *choice);
                decision.overridden = refusal.empty();
                if (!refusal.empty()) result.unapplied.push_back({id, *choice, refusal});
            }
            result.decisions.push_back(std::move(decision));
        };
        for (const auto& [verdict, id] : given_) record(verdict, id);
        for (size_t v = 0; v < ids_.size(); ++v) record(selection_.verdicts()[v], ids_[v]);
        return result;
    }

private:
    void readInstructions() {
        Scene asFound = scene_;
        for (int patch = 0; patch < int(observed_.size()); ++patch) {
            asFound.surfaces.push_back(input_.patches[patch].surface);
            asFound.active.push_back(isActive(patch));
        }
        for (const Instruction& instruction : instructionsIn(overrides_, Instruction::Stage::Relations)) {
            Relation relation = relationFor(instruction, asFound, observed_);
            if (relation.refusal.empty())
                relations_.emplace_back(instruction, std::move(relation));
            else
                refused_.push_back(instruction.refused(relation.refusal));
        }
    }

    /// Keeps each face that a distance is set from where it is, unless another distance moves it.
    void holdBases() {
        auto movesByDistance = [&](int patch) {
            return std::ranges::any_of(relations_, [&](const auto& entry) {
                return entry.first.choice.action == Action::Distance && entry.second.mover == patch;
            });
        };
        for (const auto& [instruction, relation] : relations_) {
            if (instruction.choice.action != Action::Distance || movesByDistance(relation.other)) continue;
            ids_.emplace_back();
            selection_.choose(
                {{.kind = RegularityKind::Upright,
                  .clauses = clausesToStay(scene_, relation.other, observed_[relation.other].points.front())}},
                {});
        }
    }

    bool isActive(int patch) const {
        return input_.patches[patch].surface.kind != SurfaceKind::Spline && !observed_[patch].points.empty() &&
               restraints_[patch] != Restraint::All;
    }

    /// Has a part of an instruction go before all else in its layer.
    void force(const Instruction& instruction, const Regularity& part, int spare) {
        if (part.clauses.empty() && !part.hasDimension()) return;
        refresh();
        ids_.push_back(instruction.id);
        selection_.choose({part}, {spare, 1, [&](const Regularity& own) {
                                       return wishOf(scene_, own, answerTo(own, instruction.choice));
                                   }});
    }

    DecisionId idOf(const Regularity& regularity) {
        uint64_t hash = 0;
        for (const int patch : regularity.patches) hash += scramble(observed_[patch].key);
        hash = scramble(scramble(hash) + uint64_t(regularity.kind));
        return {DecisionKind::Regularity, scramble(hash + repeats_[hash]++)};
    }

    /// Puts on record a regularity that needs no equation, unless the user has rejected it.
    bool grant(Regularity regularity) {
        const DecisionId id = idOf(regularity);
        barredAt_[id] = regularity.kind == RegularityKind::Parallel ? Restraint::All : Restraint::Major;
        const bool rejected = overrides_.says(id, Action::Reject);
        given_.emplace_back(
            Verdict{std::move(regularity), {rejected}, {rejected ? Verdict::Fate::Rejected : Verdict::Fate::Imposed}},
            id);
        return !rejected;
    }

    void addSurfaces() {
        for (int patch = 0; patch < int(observed_.size()); ++patch) {
            Observation observed = observed_[patch];
            Surface surface = input_.patches[patch].surface;
            const bool active = isActive(patch);
            scene_.active.push_back(active);
            if (!active || observed.locked) {
                model_.addConstant(surface);
                continue;
            }
            for (const auto& [instruction, relation] : relations_) {
                if (relation.mover != patch || !relation.moved) continue;
                surface = *relation.moved;
                for (Vec3& point : observed.points) point = nearestOn(surface, point);
            }
            const auto simpler =
                restraints_[patch] < Restraint::Major ? simplerSurface(surface, observed, scene_.gate) : std::nullopt;
            if (simpler &&
                grant({RegularityKind::SimplerSurface, {patch}, "in place of a " + std::string(nameOf(surface.kind))}))
                surface = *simpler;
            model_.addSurface(surface, observed);
        }
        refresh();
    }

    /// A locked face may be further from the mean of its parallels than that is uncertain. They follow it all the same
    /// if each of them can.
    void followLocks(std::vector<Cluster>& clusters, const std::vector<Feature>& features,
                     const std::vector<int>& patches) const {
        auto isLocked = [&](const Cluster& c) {
            return !c.members.empty() && observed_[patches[c.members.front()]].locked;
        };
        for (Cluster& locked : clusters) {
            if (!isLocked(locked)) continue;
            auto canFollow = [&](int member) {
                return clustersOf({locked.mean, features[member]}, scene_.gate, FeatureSpace::Directions).size() == 1;
            };
            for (Cluster& other : clusters)
                if (!isLocked(other) && std::ranges::all_of(other.members, canFollow))
                    std::ranges::copy(std::exchange(other.members, {}), std::back_inserter(locked.members));
        }
        std::erase_if(clusters, [](const Cluster& c) { return c.members.empty(); });
    }

    /// Parallel faces share the variables of one direction, so that no equation is spent on them.
    void groupParallel() {
        std::vector<int> directed;
        std::vector<Feature> features;
        for (int patch = 0; patch < scene_.patchCount(); ++patch) {
            if (!scene_.active[patch] || scene_.is(patch, SurfaceKind::Sphere)) continue;
            directed.push_back(patch);
            features.push_back(model_.directionOf(patch));
        }
        std::vector<Cluster> clusters;
        std::vector<Cluster> found = clustersOf(features, scene_.gate, FeatureSpace::Directions);
        followLocks(found, features, directed);
        for (const auto& [instruction, relation] : relations_) {
            if (instruction.choice.action != Action::Angle) continue;
            const int member = int(std::ranges::find(directed, relation.mover) - directed.begin());
            for (Cluster& cluster : found) std::erase(cluster.members, member);
            std::erase_if(found, [](const Cluster& c) { return c.members.empty(); });
            found.push_back({features[member], {member}});
        }
        for (Cluster& cluster : found) {
            Regularity parallel{RegularityKind::Parallel, {}, "parallel"};
            for (const int member : cluster.members) parallel.patches.push_back(directed[member]);
            if (cluster.members.size() == 1 || grant(std::move(parallel))) {
                clusters.push_back(std::move(cluster));
                continue;
            }
            for (const int member : cluster.members) clusters.push_back({features[member], {member}});
        }
        // A cluster of exactly equal directions is known no better than its best, yet it is the likelier main one.
        std::ranges::stable_sort(clusters, {}, [](const Cluster& c) {
            return (c.mean.covariance(1, 1) + c.mean.covariance(2, 2) + c.mean.covariance(3, 3)) /
                   double(c.members.size());
        });
        scene_.bearingOf.assign(observed_.size(), Layout::none);
        for (const Cluster& cluster : clusters) {
            Bearing& bearing = scene_.bearings.emplace_back();
            for (const int member : cluster.members) {
                bearing.patches.push_back(directed[member]);
                scene_.bearingOf[directed[member]] = int(scene_.bearings.size()) - 1;
            }
            const bool locked = observed_[bearing.leader()].locked;
            model_.shareDirection(bearing.patches, locked ? features[cluster.members.front()] : cluster.mean, locked);
        }
    }

    /// Fixes the main directions where they are, as far as they are well known. No regularity depends on how the part
    /// is turned, and with this freedom gone the equations of positions are linear.
    void holdStill() {
        refresh();
        const std::vector<int> main = scene_.mainBearings();
        Regularity still{RegularityKind::Upright};
        auto hold = [&](int bearing, const Vec3& aside) {
            const Quantity lean{
                {scene_.bearings[bearing].leader()}, [aside](Operands s) { return dot(s[0].axis, aside); }, true};
            if (scene_.read(lean).spread * scene_.size <= scene_.gate * scene_.noise)
                still.clauses.push_back(fixedAt(lean, 0, scene_.size));
        };
        if (main.empty()) return;
        const Vec3 first = scene_.directionOf(main[0]);
        hold(main[0], perpendicular(first));
        hold(main[0], cross(first, perpendicular(first)));
        if (main.size() > 1) hold(main[1], cross(first, scene_.directionOf(main[1])));
        ids_.emplace_back();
        selection_.choose({std::move(still)}, {});
    }

    void choose(const Layer& layer) {
        if (limit_.passed()) throw OutOfTime();
        refresh();
        Regularities candidates;
        const std::vector<bool> active = scene_.active;
        for (const int patch : apart_) scene_.active[patch] = false;
        for (const Detector detect : layer.detectors) std::ranges::move(detect(scene_), std::back_inserter(candidates));
        scene_.active = active;
        std::erase_if(candidates, [&](const Regularity& candidate) {
            return std::ranges::any_of(candidate.patches, [&](int patch) { return apart_.contains(patch); });
        });
        auto wishFor = [&](const Regularity& regularity) {
            barredAt_[ids_.emplace_back(idOf(regularity))] = layer.barredAt;
            const Choice* choice = overrides_.find(ids_.back());
            return choice != nullptr ? wishOf(scene_, regularity, *choice) : Wish();
        };
        auto isBarred = [&](int operand) {
            return operand < scene_.patchCount() && restraints_[operand] >= layer.barredAt;
        };
        if (candidates.empty()) return;
        const size_t first = selection_.verdicts().size();
        selection_.choose(std::move(candidates), {layer.spare, layer.leniency, wishFor, isBarred});
        for (size_t v = first; v < selection_.verdicts().size(); ++v) {
            const Verdict& verdict = selection_.verdicts()[v];
            if (verdict.regularity.hasDimension() && std::ranges::all_of(verdict.fates, holds))
                scene_.dimensions.push_back({verdict.regularity.dimension, verdict.regularity.patches});
        }
    }

    void refresh() {
        scene_.surfaces.resize(observed_.size());
        for (int patch = 0; patch < scene_.patchCount(); ++patch)
            layout_.patches[patch].surface = scene_.surfaces[patch] = model_.surface(patch);
    }

    void noteTangentBorders() {
        refresh();
        for (const Verdict& verdict : selection_.verdicts())
            for (size_t i = 0; i < verdict.regularity.borders.size(); ++i)
                scene_.tangent[verdict.regularity.borders[i]] = holds(verdict.fates[i]);
    }

    double moveOf(int patch) const {
        if (!scene_.active[patch]) return 0;
        const Surface& now = scene_.surfaces[patch];
        if (now.kind != SurfaceKind::Plane && !(now.radius > 0)) return scene_.size;
        double move = 0;
        for (const Vec3& point : observed_[patch].points)
            move = std::max(move, distance(now, nearestOn(input_.patches[patch].surface, point)));
        return move;
    }

    const Layout& input_;
    Layout layout_;
    std::span<const Observation> observed_;
    const Overrides& overrides_;
    std::span<const Restraint> restraints_;
    Scene scene_;
    Model model_;
    Selection selection_;
    std::vector<DecisionId> ids_;  ///< For each verdict of the selection.
    std::vector<std::pair<Verdict, DecisionId>> given_;
    std::map<uint64_t, uint64_t> repeats_;
    std::map<DecisionId, Restraint> barredAt_;
    std::vector<std::pair<Instruction, Relation>> relations_;
    std::set<int> apart_;  ///< The patches that the layers from now on leave out.
    std::vector<UnappliedOverride> refused_;
    TimeLimit limit_;
};

// At 4.5 a true relation is missed once in 150,000, which a part with thousands of them needs.
double gateFor(double favour) { return 4.5 * std::pow(2, 2 * favour - 1); }

DecisionId lockIdOf(uint64_t key) { return {DecisionKind::Regularity, scramble(scramble(key))}; }

Overrides withoutValues(Overrides overrides) {
    for (const auto& [id, choice] : valuesIn(overrides)) overrides.erase(id);
    return overrides;
}

void refuseValues(const Overrides& overrides, const std::string& why, std::vector<UnappliedOverride>& unapplied) {
    for (const auto& [id, choice] : valuesIn(overrides))
        unapplied.push_back({id, choice, "the solid is not sound with the values and relations that are set: " + why});
}

bool restrain(const Layout& layout, std::span<const int> failed, std::vector<Restraint>& restraints) {
    std::map<int, std::vector<int>> neighbours;
    for (const int patch : failed) neighbours[patch];
    for (const Layout::Border& border : layout.borders) {
        if (border.right == Layout::none) continue;
        if (neighbours.contains(border.left)) neighbours[border.left].push_back(border.right);
        if (neighbours.contains(border.right)) neighbours[border.right].push_back(border.left);
    }
    const std::vector<Restraint> before = restraints;
    for (const auto& [patch, around] : neighbours) {
        const Restraint own = before[patch];
        const bool lagging = std::ranges::any_of(around, [&](int other) { return before[other] < own; });
        if (!lagging) raise(restraints[patch], int(own) + 1);
        for (const int other : around) raise(restraints[other], std::max(int(own), int(Restraint::Minor)));
    }
    return restraints != before;
}

Regularizer::Regularizer(Layout layout, std::vector<Observation> observed, double favour, Overrides overrides,
                         std::vector<Restraint> restraints, const TimeLimit& limit)
    : layout_(std::move(layout)),
      observed_(std::move(observed)),
      overrides_(std::move(overrides)),
      restraints_(std::move(restraints)) {
    result_ = solve(favour, overrides_, limit);
    if (instructionsIn(overrides_, Instruction::Stage::Relations).empty()) return;

    // The faces are built as they are without the relations, and then carried to where those want them.
    const Overrides unrelated = withoutValues(overrides_);
    Regularized plain = solve(favour, unrelated, limit);
    pass_.reset();
    if (result_.wished.empty()) result_.wished = std::move(result_.surfaces);
    result_.surfaces = std::move(plain.surfaces);
    result_.junctions = std::move(plain.junctions);
    const double size = sizeOf(layout_, observed_);
    for (size_t patch = 0; patch < result_.wished.size(); ++patch)
        if (areSame(result_.wished[patch], result_.surfaces[patch], size))
            result_.wished[patch] = result_.surfaces[patch];
}

Regularized Regularizer::solve(double favour, const Overrides& overrides, const TimeLimit& limit) {
    for (int round = 0;; ++round) {
        pass_ = std::make_unique<Pass>(layout_, observed_, favour, overrides, restraints_, limit);
        pass_->chooseAll();
        const std::vector<int> strays = pass_->strays();
        if (strays.empty()) break;
        // Each pass costs as much as the first, so the steps grow.
        for (const int patch : strays) raise(restraints_[patch], int(restraints_[patch]) + 1 + round);
    }
    return pass_->finish(overrides);
}

Regularizer::~Regularizer() = default;

std::optional<Regularized> Regularizer::withValues(const Overrides& overrides) {
    return pass_->finishWithValues(overrides);
}

}  // namespace brepair::regular

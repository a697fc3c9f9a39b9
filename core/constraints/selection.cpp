#include "core/constraints/selection.h"

#include <algorithm>
#include <numeric>

#include "core/constraints/priority.h"

namespace brepair::regular {
namespace {

using Fate = Verdict::Fate;

const RowSet allRows = RowSet().set();

/// An equation that follows from others gathers their rounding, and so holds to this many times their tolerance.
constexpr double gathered = 30;

double toleranceOf(const Model& model, const Scene& scene) {
    double reach = model.size();
    for (const Layout::Patch& patch : scene.layout->patches) reach = std::max(reach, norm(patch.middle) / 100);
    return 2e-12 * reach;
}

}  // namespace

Selection::Selection(Model& model, const Scene& scene, double favour)
    : model_(model), scene_(scene), favour_(favour), tolerance_(toleranceOf(model, scene)), elimination_(model) {}

Reading Selection::read(const Quantity& quantity) {
    const auto [value, spread] = elimination_.read(fixedAt(quantity, 0, model_.size()));
    const double scale = quantity.angular ? model_.size() : 1;
    return {value / scale, spread / scale};
}

void Selection::choose(Regularities candidates, const Rules& rules) {
    std::vector<std::pair<double, int>> ranked;
    for (Regularity& candidate : candidates) {
        double error = 0;
        for (const Clause& clause : candidate.clauses) error = std::max(error, missOf(model_, {&clause, allRows}));
        const Wish wish = rules.wishFor(candidate);
        ranked.emplace_back(wish.forced ? -2 : -priorityOf(scene_, candidate, error, favour_), int(verdicts_.size()));
        verdicts_.push_back({std::move(candidate), wish});
    }
    std::ranges::sort(ranked);
    std::vector<int> order;
    const size_t firstNew = held_.size();
    for (const auto& [rank, v] : ranked) {
        order.push_back(v);
        Verdict& verdict = verdicts_[v];
        for (const Clause& clause : verdict.regularity.clauses)
            verdict.fates.push_back(attempt(clause, v, int(verdict.fates.size()), rules));
    }
    chooseValues(order, rules);
    settle(firstNew);
}

Fate Selection::attempt(const Clause& clause, int v, int index, const Rules& rules) {
    Verdict& verdict = verdicts_[v];
    if (verdict.wish.rejected) return Fate::Rejected;
    if (std::ranges::any_of(clause.operands, rules.isBarred)) return Fate::GivenUp;
    const Trial trial = elimination_.attempt(clause, rules.spare);
    if (!trial.consistent) {
        for (const int source : elimination_.sourcesOf(trial))
            if (source != v) verdict.conflicts.push_back(source);
        return Fate::Conflict;
    }
    verdict.error = std::max(verdict.error, std::sqrt(trial.chiSquare));
    // Each further equation adds about 3 to a far quantile of chi-square.
    const double limit = std::pow(rules.leniency * scene_.gate, 2) + 3 * (double(trial.independent.count()) - 1);
    if (!verdict.wish.forced && trial.independent.any() && !(trial.chiSquare <= limit)) return Fate::TooFar;
    elimination_.impose(trial, v);
    held_.push_back({&clause, trial.independent, v, index});
    return trial.independent.any() ? Fate::Imposed : Fate::Implied;
}

std::optional<SpecialValue> Selection::specialValueOf(const Verdict& verdict, double inches) {
    const Quantity& dimension = verdict.regularity.dimension;
    const Reading reading = read(dimension);
    // Favouring regularity is believing the measurement less, and a round number more.
    const double spread = (reading.spread > 0 ? scene_.blurred(reading, dimension.angular) : gathered * tolerance_) *
                          std::max(1.0, 2 * favour_);
    const auto special = dimension.angular ? specialAngle(reading.value, spread, scene_.gate)
                                           : specialLength(reading.value, spread, scene_.gate, inches);
    return special &&
                   (verdict.wish.forced || verdict.regularity.typed * special->odds > std::pow(10, 1.5 - 4 * favour_))
               ? special
               : std::nullopt;
}

double Selection::shareOfInches(const std::vector<int>& order) {
    for (const int v : order) {
        const Verdict& verdict = verdicts_[v];
        if (verdict.regularity.dimension.angular) continue;
        auto oddsIn = [&](double inches) { return 1 + specialValueOf(verdict, inches).value_or(SpecialValue()).odds; };
        inchEvidence_ += std::log(oddsIn(0.9) / oddsIn(0.1));
    }
    // One part in six is drawn in inches, and either kind has a few dimensions of the other.
    return std::lerp(0.05, 0.95, 1 / (1 + 5 * std::exp(-std::clamp(inchEvidence_, -30.0, 30.0))));
}

void Selection::chooseValues(const std::vector<int>& order, const Rules& rules) {
    std::vector<int> measured = order;
    std::erase_if(measured, [&](int v) { return !verdicts_[v].regularity.hasDimension(); });
    const double inches = shareOfInches(measured);
    std::vector<std::pair<double, int>> ranked;
    for (const int v : measured) {
        const auto special = specialValueOf(verdicts_[v], inches);
        ranked.emplace_back(verdicts_[v].wish.forced ? -2 : special ? -priorityOf(*special, favour_) : 0, v);
    }
    std::ranges::sort(ranked);
    for (const auto& [rank, v] : ranked) {
        Verdict& verdict = verdicts_[v];
        const Quantity& dimension = verdict.regularity.dimension;
        const auto special = specialValueOf(verdict, inches);
        if (!special && !verdict.wish.value) continue;
        // A wished value only reserves its freedom here, so that later layers see the part as it came.
        const double value = special ? special->value : read(dimension).value;
        verdict.inInches = special && special->inInches && !verdict.wish.value;
        verdict.valueFate = attempt(valueClauses_.emplace_back(fixedAt(dimension, value, model_.size())), v, -1, rules);
    }
}

bool Selection::solveWith(std::span<const size_t> whole) {
    std::vector<Demand> demands;
    for (size_t i = 0; i < held_.size(); ++i) {
        const RowSet rows = std::ranges::binary_search(whole, i) ? allRows : held_[i].independent;
        if (rows.any()) demands.push_back({held_[i].clause, rows});
    }
    return solve(model_, demands, tolerance_);
}

void Selection::drop(std::span<const size_t> indices) {
    for (const size_t i : indices) {
        Held& held = held_[i];
        Verdict& verdict = verdicts_[held.verdict];
        (held.index < 0 ? verdict.valueFate.emplace() : verdict.fates[held.index]) = Fate::Conflict;
        for (const int source : elimination_.sourcesOf({model_.linearise(*held.clause)}))
            if (source != held.verdict) verdict.conflicts.push_back(source);
        held.clause = nullptr;
    }
    std::erase_if(held_, [](const Held& held) { return held.clause == nullptr; });
}

void Selection::settle(size_t firstNew) {
    // After so many rounds of giving up the least likely clause, all that are in doubt go at once.
    constexpr int carefulRounds = 4;
    elimination_.publish();
    const std::vector<double> start = model_.values;
    bool stale = false;
    for (int round = 0;; ++round) {
        const bool solved = solveWith({});
        std::vector<size_t> broken;
        for (size_t i = 0; i < held_.size(); ++i)
            if (missOf(model_, {held_[i].clause, solved ? allRows : held_[i].independent}) >
                (solved ? gathered : 1) * tolerance_)
                broken.push_back(i);
        if (broken.empty()) break;

        // What seemed to follow from the rest may be only nearly dependent on it, and can then be met as well.
        const std::vector<double> before = model_.values;
        auto staysNear = [&] {
            for (const auto& [first, count, covariance] : model_.priors())
                for (int i = 0; i < count; ++i)
                    if (std::abs(model_.values[first + i] - before[first + i]) >
                        scene_.gate * std::sqrt(covariance[i][i]))
                        return false;
            return true;
        };
        if (solved && solveWith(broken) && staysNear()) {
            for (const size_t i : broken) held_[i].independent = allRows;
            continue;
        }
        model_.values = solved ? before : start;
        if (broken.back() >= firstNew) std::erase_if(broken, [&](size_t i) { return i < firstNew; });
        if (!solved && round < carefulRounds) broken.erase(broken.begin(), broken.end() - 1);
        stale |= std::ranges::any_of(broken, [&](size_t i) { return held_[i].independent.any(); });
        firstNew -= std::ranges::count_if(broken, [&](size_t i) { return i < firstNew; });
        drop(broken);
    }
    if (stale)
        relinearise();
    else
        elimination_.adopt();
}

void Selection::relinearise() {
    const std::vector<double> solution = model_.values;
    elimination_ = Elimination(model_);
    for (Held& held : held_) {
        if (held.independent.none()) continue;
        const Trial trial = elimination_.attempt(*held.clause);
        elimination_.impose(trial, held.verdict);
    }
    model_.values = solution;
    elimination_.adopt();
}

void Selection::freezeDirections() {
    relinearise();
    for (int v = 0; v < int(model_.values.size()); ++v)
        if (model_.isDirection(v) && elimination_.fixes(v)) model_.frozen[v] = true;
    model_.followDirections();
    elimination_.adopt();
}

bool Selection::wishFor(int v, const Wish& wish) {
    Verdict& verdict = verdicts_[v];
    if (!std::ranges::all_of(verdict.fates, holds)) return false;
    verdict.wish = wish;
    verdict.inInches = false;
    if (!verdict.valueFate) {
        const Quantity& dimension = verdict.regularity.dimension;
        verdict.valueFate =
            attempt(valueClauses_.emplace_back(fixedAt(dimension, read(dimension).value, model_.size())), v, -1, {});
    }
    return verdict.valueFate == Fate::Imposed;
}

void Selection::tryOut(const std::function<void()>& trial) {
    // The clauses of the regularities stay where they are, since what is held points to them.
    auto stateOf = [](Verdict& v) { return std::tie(v.wish, v.fates, v.valueFate, v.inInches, v.error, v.conflicts); };
    std::vector<Verdict> states(verdicts_.size());
    for (size_t v = 0; v < states.size(); ++v) stateOf(states[v]) = stateOf(verdicts_[v]);
    std::tuple before{model_.values, model_.frozen, elimination_, held_};
    const size_t clauses = valueClauses_.size();
    trial();
    for (size_t v = 0; v < states.size(); ++v) stateOf(verdicts_[v]) = stateOf(states[v]);
    std::tie(model_.values, model_.frozen, elimination_, held_) = std::move(before);
    valueClauses_.resize(clauses);
}

bool Selection::applyWishedValues() {
    bool any = false;
    for (int v = 0; v < int(verdicts_.size()); ++v) {
        Verdict& verdict = verdicts_[v];
        if (!verdict.wish.value || !verdict.valueFate || !holds(*verdict.valueFate)) continue;
        for (int variable = 0; variable < int(model_.values.size()); ++variable)
            if (model_.isDirection(variable)) model_.frozen[variable] = false;
        const auto held = std::ranges::find_if(held_, [&](const Held& h) { return h.verdict == v && h.index < 0; });
        const std::vector<double> before = model_.values;
        held->clause =
            &valueClauses_.emplace_back(fixedAt(verdict.regularity.dimension, *verdict.wish.value, model_.size()));
        held->independent = allRows;
        any = true;
        if (solveWith({})) {
            verdict.valueFate = Fate::Imposed;
            elimination_.adopt();
            settle(0);
        } else {
            model_.values = before;
            drop(std::array{size_t(held - held_.begin())});
        }
    }
    return any;
}

}  // namespace brepair::regular

#include "core/constraints/elimination.h"

#include <algorithm>
#include <utility>

#include "core/geometry/disjoint_sets.h"

namespace brepair::regular {
namespace {

/// A smaller factor is the rounding of numerical gradients.
constexpr double negligible = 1e-6;

/// So many of the regularities that bind a variable are remembered, to be named in a conflict.
constexpr size_t mostSources = 6;

void addTo(Form& sum, const Form& form, double times) {
    for (const auto& [variable, factor] : form) {
        const auto term = std::ranges::find(sum, variable, &Term::variable);
        if (term == sum.end())
            sum.push_back({variable, times * factor});
        else
            term->factor += times * factor;
    }
}

void prune(Form& form) {
    std::erase_if(form, [](const Term& term) { return std::abs(term.factor) < negligible; });
}

double dot(const Form& a, const Form& b) {
    double sum = 0;
    for (const auto& [variable, factor] : a)
        if (const auto term = std::ranges::find(b, variable, &Term::variable); term != b.end())
            sum += factor * term->factor;
    return sum;
}

std::vector<int> variablesOf(const Form& form) {
    std::vector<int> variables(form.size());
    std::ranges::transform(form, variables.begin(), &Term::variable);
    return variables;
}

void remember(std::vector<int>& sources, const std::vector<int>& more) {
    for (const int source : more)
        if (std::ranges::find(sources, source) == sources.end()) sources.push_back(source);
    if (sources.size() <= mostSources) return;
    std::ranges::sort(sources, std::greater());
    sources.resize(mostSources);
}

}  // namespace

// Equations are linearised as far from their solution as the noise, which makes dependent ones look independent by
// about the noise over the size of a face.
Elimination::Elimination(Model& model)
    : model_(&model), rankTolerance_(std::clamp(std::sqrt(model.noise() / model.size()), 1e-4, 0.02)) {
    admitNewVariables();
}

void Elimination::admitNewVariables() {
    // Weaker correlations are dropped, which keeps the blocks of a part with many holes small.
    constexpr double leastCorrelation = 0.1;
    unknowns_.resize(model_->values.size());
    for (; priorsSeen_ < model_->priors().size(); ++priorsSeen_) {
        const auto& [first, count, covariance] = model_->priors()[priorsSeen_];
        DisjointSets related(count);
        for (int i = 0; i < count; ++i)
            for (int j = 0; j < i; ++j)
                if (std::abs(covariance[i][j]) > leastCorrelation * std::sqrt(covariance[i][i] * covariance[j][j]))
                    related.unite(i, j);
        for (int i = 0; i < count; ++i) {
            Unknown& unknown = unknowns_[first + i];
            unknown.block = related.find(i) == i ? int(blocks_.size()) : unknowns_[first + related.find(i)].block;
            Block& block = related.find(i) == i ? blocks_.emplace_back() : blocks_[unknown.block];
            unknown.slot = int(block.variables.size());
            block.variables.push_back(first + i);
            block.covariance.emplace_back();
            for (int j = 0; j < count; ++j)
                if (related.find(j) == related.find(i)) block.covariance.back().push_back(covariance[i][j]);
        }
    }
}

double Elimination::valueOf(int variable) const {
    const Unknown& unknown = unknowns_[variable];
    if (unknown.isFree()) return model_->values[variable];
    double value = unknown.constant;
    for (const auto& [free, factor] : unknown.form) value += factor * model_->values[free];
    return value;
}

void Elimination::publish() {
    for (int v = 0; v < int(unknowns_.size()); ++v) model_->values[v] = valueOf(v);
}

void Elimination::adopt() {
    for (int v = 0; v < int(unknowns_.size()); ++v) unknowns_[v].constant += model_->values[v] - valueOf(v);
}

std::vector<Row> Elimination::rowsOf(const Clause& clause) {
    admitNewVariables();
    for (const int variable : model_->variablesOf(clause.operands)) model_->values[variable] = valueOf(variable);
    return model_->linearise(clause);
}

Form Elimination::reduce(const Form& gradient) const {
    Form reduced;
    for (const auto& [variable, factor] : gradient) {
        const Unknown& unknown = unknowns_[variable];
        if (unknown.isFree())
            addTo(reduced, {{variable, 1}}, factor);
        else
            addTo(reduced, unknown.form, factor);
    }
    prune(reduced);
    return reduced;
}

double Elimination::covarianceOf(const Form& a, const Form& b) const {
    double sum = 0;
    for (const Term& s : a) {
        const Unknown& i = unknowns_[s.variable];
        for (const Term& t : b)
            if (const Unknown& j = unknowns_[t.variable]; i.block == j.block)
                sum += s.factor * t.factor * blocks_[i.block].covariance[i.slot][j.slot];
    }
    return sum;
}

std::pair<double, double> Elimination::read(const Clause& clause) {
    const Row row = rowsOf(clause).front();
    const Form form = reduce(row.gradient);
    const bool fixed =
        dot(form, form) < rankTolerance_ * rankTolerance_ * std::min(1.0, dot(row.gradient, row.gradient));
    return {row.residual, fixed ? 0 : std::sqrt(std::max(covarianceOf(form, form), 0.0))};
}

Trial Elimination::attempt(const Clause& clause, int spare) {
    // Where the count of freedoms finds no room for an equation, its rank must be this much clearer to overrule that.
    constexpr double clearly = 3;
    // Errors of neighbouring faces are never wholly independent, so pooling them leaves this share of the noise.
    constexpr double leastShare = 0.03;
    const double noise = model_->noise();
    Trial trial{rowsOf(clause)};
    std::vector<Row> basis;      // Of the independent rows, and square to each other.
    std::vector<Row> surprises;  // Their combinations whose errors are unrelated.
    std::vector<double> variances;
    for (size_t i = 0; i < trial.rows.size(); ++i) {
        const Row& original = trial.rows[i];
        Row row{reduce(original.gradient), original.residual};
        auto subtract = [&](const Row& other, double times) {
            addTo(row.gradient, other.gradient, -times);
            row.residual -= times * other.residual;
        };
        for (const Row& known : basis)
            subtract(known, dot(row.gradient, known.gradient) / dot(known.gradient, known.gradient));
        const double scale = std::max(1.0, std::sqrt(dot(original.gradient, original.gradient)));
        const double rank = std::sqrt(dot(row.gradient, row.gradient)) / (scale * rankTolerance_);
        if (!(rank > 1) || (rank < clearly && !distribution_.isSolvableWith(variablesOf(original.gradient), spare))) {
            const double doubt =
                std::sqrt(std::abs(covarianceOf(row.gradient, row.gradient))) + scale * rankTolerance_ * noise;
            trial.consistent &= std::abs(row.residual) <= clearly * doubt;
            continue;
        }
        trial.independent.set(i);
        basis.push_back(row);
        for (size_t k = 0; k < surprises.size(); ++k)
            subtract(surprises[k], covarianceOf(row.gradient, surprises[k].gradient) / variances[k]);
        variances.push_back(std::max(covarianceOf(row.gradient, row.gradient), std::pow(negligible * noise, 2)));
        trial.chiSquare += row.residual * row.residual / (variances.back() + std::pow(leastShare * noise, 2));
        surprises.push_back(std::move(row));
    }
    return trial;
}

std::vector<int> Elimination::sourcesOf(const Trial& trial) const {
    std::vector<int> sources;
    for (const Row& row : trial.rows)
        for (const Term& term : row.gradient) remember(sources, unknowns_[term.variable].sources);
    return sources;
}

void Elimination::impose(const Trial& trial, int source) {
    auto sumAlong = [&](const Row& row) {
        double sum = 0;
        for (const auto& [variable, factor] : row.gradient) sum += factor * valueOf(variable);
        return sum;
    };
    std::vector<double> targets;
    for (const Row& row : trial.rows) targets.push_back(sumAlong(row) - row.residual);
    for (size_t i = 0; i < trial.rows.size(); ++i) {
        const Row& row = trial.rows[i];
        const Form form = trial.independent[i] ? reduce(row.gradient) : Form();
        if (form.empty()) continue;
        std::vector<int> sources{source};
        for (const Term& term : row.gradient) remember(sources, unknowns_[term.variable].sources);
        distribution_.distribute(variablesOf(row.gradient));
        condition(form, sumAlong(row) - targets[i]);
        eliminate(form, sources);
    }
}

int Elimination::joinBlocksOf(const Form& form) {
    auto sizeOf = [&](const Term& term) { return blocks_[unknowns_[term.variable].block].variables.size(); };
    const int target = unknowns_[std::ranges::max(form, {}, sizeOf).variable].block;
    Block& into = blocks_[target];
    for (const Term& term : form) {
        if (unknowns_[term.variable].block == target) continue;
        Block other = std::exchange(blocks_[unknowns_[term.variable].block], {});
        const size_t offset = into.variables.size();
        for (auto& row : into.covariance) row.resize(offset + other.variables.size());
        for (size_t i = 0; i < other.variables.size(); ++i) {
            unknowns_[other.variables[i]].block = target;
            unknowns_[other.variables[i]].slot = int(offset + i);
            into.variables.push_back(other.variables[i]);
            auto& row = into.covariance.emplace_back(offset);
            row.insert(row.end(), other.covariance[i].begin(), other.covariance[i].end());
        }
    }
    return target;
}

/// The update of a Kalman filter by a measurement that has no error.
void Elimination::condition(const Form& form, double residual) {
    Block& block = blocks_[joinBlocksOf(form)];
    const size_t count = block.variables.size();
    std::vector<double> gain(count);
    for (const auto& [variable, factor] : form) {
        const auto& row = block.covariance[unknowns_[variable].slot];
        for (size_t i = 0; i < count; ++i) gain[i] += factor * row[i];
    }
    const double variance = covarianceOf(form, form);
    if (!(variance > 0)) return;
    for (size_t i = 0; i < count; ++i) {
        const double share = gain[i] / variance;
        if (share == 0) continue;
        model_->values[block.variables[i]] -= share * residual;
        auto& row = block.covariance[i];
        for (size_t j = 0; j < count; ++j) row[j] -= share * gain[j];
    }
}

void Elimination::eliminate(const Form& form, const std::vector<int>& sources) {
    // Of the pivots that are large enough to be stable, the one that the fewest forms hold.
    constexpr double stableShare = 0.3;
    const double largest =
        std::abs(std::ranges::max(form, {}, [](const Term& term) { return std::abs(term.factor); }).factor);
    const auto [pivot, factor] = std::ranges::min(form, {}, [&](const Term& term) {
        return std::pair(std::abs(term.factor) < stableShare * largest, unknowns_[term.variable].users.size());
    });
    Unknown& gone = unknowns_[pivot];
    Block& block = blocks_[gone.block];
    auto removeSlot = [slot = gone.slot](auto& items) {
        std::swap(items[slot], items.back());
        items.pop_back();
    };
    unknowns_[block.variables.back()].slot = gone.slot;
    removeSlot(block.variables);
    removeSlot(block.covariance);
    for (auto& row : block.covariance) removeSlot(row);

    gone.block = -1;
    gone.sources = sources;
    gone.constant = model_->values[pivot];
    for (const Term& term : form) {
        if (term.variable == pivot) continue;
        gone.form.push_back({term.variable, -term.factor / factor});
        gone.constant += term.factor / factor * model_->values[term.variable];
        unknowns_[term.variable].users.push_back(pivot);
    }
    for (const int user : std::exchange(gone.users, {})) {
        Unknown& unknown = unknowns_[user];
        const auto term = std::ranges::find(unknown.form, pivot, &Term::variable);
        if (term == unknown.form.end()) continue;
        const double times = term->factor;
        unknown.form.erase(term);
        const size_t known = unknown.form.size();
        addTo(unknown.form, gone.form, times);
        for (size_t i = known; i < unknown.form.size(); ++i) unknowns_[unknown.form[i].variable].users.push_back(user);
        unknown.constant += times * gone.constant;
        for (const auto& [variable, small] : unknown.form)
            if (std::abs(small) < negligible) unknown.constant += small * model_->values[variable];
        prune(unknown.form);
        remember(unknown.sources, sources);
    }
}

}  // namespace brepair::regular

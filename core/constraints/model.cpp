#include "core/constraints/model.h"

#include <algorithm>

namespace brepair::regular {

int Model::addVariables(int count, const OwnMatrix& covariance, bool direction) {
    const int first = int(values.size());
    priors_.push_back({first, count, covariance});
    values.resize(first + count);
    frozen.resize(first + count);
    isDirection_.resize(first + count, direction);
    return first;
}

int Model::addSurface(const Surface& surface, const Observation& observed) {
    const Rest rest(anchored(surface, observed.points), size_);
    const Uncertainty uncertainty = uncertaintyOf(rest, observed);
    const int count = ownVariablesOf(surface.kind);
    operands_.push_back({rest, uncertainty, addVariables(count, uncertainty.covariance, false), count});
    return int(operands_.size()) - 1;
}

int Model::addConstant(const Surface& surface) {
    constexpr double rounding = 1e-12;  // Radians.
    operands_.push_back({Rest(surface, size_), {featureOf(surface.axis, rounding)}});
    return int(operands_.size()) - 1;
}

int Model::addPoint(const Vec3& point) {
    // A helper point has no evidence of its own; it goes where the surfaces take it.
    constexpr double looseness = 100;
    OwnMatrix covariance{};
    for (int i = 0; i < 4; ++i) covariance[i][i] = looseness * looseness * noise_ * noise_;
    operands_.push_back({Rest({SurfaceKind::Sphere, point}, size_), {}, addVariables(4, covariance, false), 4});
    frozen[operands_.back().first + 2] = true;  // Its radius.
    return int(operands_.size()) - 1;
}

void Model::shareDirection(std::span<const int> operands, const Feature& direction, bool fixed) {
    const Vec3 u = perpendicular(direction.value);
    const std::array frame{u, cross(direction.value, u)};
    OwnMatrix covariance{};
    for (int i = 0; i < 2; ++i)
        for (int j = 0; j < 2; ++j)
            covariance[i][j] = size_ * size_ * dot(frame[i], frame[j].Multiplied(direction.covariance));
    for (const int operand : operands) operands_[operand].direction = int(directions_.size());
    directions_.push_back({direction.value, frame[0], frame[1], fixed ? -1 : addVariables(2, covariance, true)});
}

void Model::followDirections() {
    for (int i = 0; i < int(operands_.size()); ++i) {
        const Operand& operand = operands_[i];
        if (operand.direction < 0) continue;
        const Vec3 axis = surface(i).axis;
        const auto& [towardsU, towardsV] = operand.uncertainty.response;
        for (int k = 0; k < operand.count; ++k)
            values[operand.first + k] =
                towardsU[k] * dot(axis, operand.rest.u) + towardsV[k] * dot(axis, operand.rest.v);
    }
}

Surface Model::surface(int operand) const {
    const Operand& o = operands_[operand];
    if (o.count == 0) return o.rest.surface;
    Vec3 axis = o.rest.surface.axis;
    if (o.direction >= 0) {
        const Direction& d = directions_[o.direction];
        const Vec3 shared =
            d.first < 0 ? d.axis : unit(d.axis + (d.u * values[d.first] + d.v * values[d.first + 1]) / size_);
        axis = dot(d.axis, axis) < 0 ? shared.Reversed() : shared;
    }
    return o.rest.with(axis, &values[o.first]);
}

bool Model::dependsOn(int operand, int variable) const {
    const Operand& o = operands_[operand];
    if (variable >= o.first && variable < o.first + o.count) return true;
    const int shared = o.direction < 0 ? -1 : directions_[o.direction].first;
    return shared >= 0 && (variable == shared || variable == shared + 1);
}

std::vector<int> Model::variablesOf(std::span<const int> operands) const {
    std::vector<int> variables;
    auto take = [&](int first, int count) {
        for (int v = first; v < first + count; ++v)
            if (!frozen[v] && std::ranges::find(variables, v) == variables.end()) variables.push_back(v);
    };
    for (const int operand : operands) {
        const Operand& o = operands_[operand];
        take(o.first, o.count);
        if (o.direction >= 0 && directions_[o.direction].first >= 0) take(directions_[o.direction].first, 2);
    }
    return variables;
}

Clause::Residuals Model::residualsOf(const Clause& clause) const {
    std::vector<Surface> surfaces;
    surfaces.reserve(clause.operands.size());
    for (const int operand : clause.operands) surfaces.push_back(surface(operand));
    return clause.residuals(surfaces);
}

std::vector<Row> Model::linearise(const Clause& clause) {
    // Central differences over this step are good to about 1e-9; a smaller slope than `flat` is rounding.
    const double step = 1e-6 * size_;
    constexpr double flat = 1e-7;
    std::vector<Surface> surfaces;
    surfaces.reserve(clause.operands.size());
    for (const int operand : clause.operands) surfaces.push_back(surface(operand));
    auto setTo = [&](int variable, double value) {
        values[variable] = value;
        for (size_t i = 0; i < surfaces.size(); ++i)
            if (dependsOn(clause.operands[i], variable)) surfaces[i] = surface(clause.operands[i]);
    };
    std::vector<Row> rows(clause.count);
    const Clause::Residuals here = clause.residuals(surfaces);
    for (int i = 0; i < clause.count; ++i) rows[i].residual = here[i];
    for (const int variable : variablesOf(clause.operands)) {
        const double value = values[variable];
        setTo(variable, value + step);
        const Clause::Residuals ahead = clause.residuals(surfaces);
        if (ahead != here) {
            setTo(variable, value - step);
            const Clause::Residuals behind = clause.residuals(surfaces);
            for (int i = 0; i < clause.count; ++i)
                if (const double slope = (ahead[i] - behind[i]) / (2 * step); std::abs(slope) > flat)
                    rows[i].gradient.push_back({variable, slope});
        }
        setTo(variable, value);
    }
    return rows;
}

}  // namespace brepair::regular

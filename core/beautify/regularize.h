#pragma once

#include <map>
#include <span>

#include "core/decisions/overrides.h"
#include "core/geometry/time_limit.h"
#include "core/layout/layout.h"
#include "core/regularity/observation.h"

namespace brepair::regular {

/// Which regularities a patch is kept out of, after it failed with them.
enum class Restraint : uint8_t {
    None,
    Minor,  ///< Patterns, symmetries, levels, lengths and ratios.
    Major,  ///< All but parallel and square directions, tangency and corners.
    All,    ///< It keeps the surface that it came with.
};

struct Regularized {
    std::vector<Surface> surfaces;            ///< For each patch.
    std::vector<bool> tangent;                ///< For each border, whether its surfaces now touch all along it.
    std::vector<Layout::Junction> junctions;  ///< Exact where a regularity puts them, else as near as they were.
    /// The surfaces once the values of the overrides are set, which may be far from the borders; empty without values.
    std::vector<Surface> wished;
    double wishedMove = 0;  ///< The furthest that an override moved any point beyond its reach, in mm.
    /// One for each regularity, imposed or not. Its `inputElements` are patches, and its lines their axes.
    std::vector<Decision> decisions;
    std::map<DecisionId, Restraint> barredAt;  ///< The restraint that keeps a patch out of each.
    std::vector<UnappliedOverride> unapplied;
};

/// Finds the regularities that the observations' noise explains, chooses those that hold together, and solves for
/// surfaces that have them exactly. Free-form patches, and those with no points, stay as they are.
class Regularizer {
public:
    /// \param favour from 0, to stay close to the input, to 1, to be as regular as may be.
    /// \param restraints one for each patch. That of a patch that would move beyond its reach is raised.
    /// \throws OutOfTime
    Regularizer(Layout layout, std::vector<Observation> observed, double favour, Overrides overrides,
                std::vector<Restraint> restraints, const TimeLimit& limit = {});
    ~Regularizer();

    const Layout& layout() const { return layout_; }
    const Regularized& result() const { return result_; }

    /// The result for overrides that are its own and some with values, without choosing again. Only the surfaces that
    /// depend on those values differ in any bit. Empty if a value needs another choice.
    /// \pre Its own overrides have no value.
    std::optional<Regularized> withValues(const Overrides& overrides);

private:
    class Pass;

    Regularized solve(double favour, const Overrides& overrides, const TimeLimit& limit);

    Layout layout_;
    std::vector<Observation> observed_;
    Overrides overrides_;
    std::vector<Restraint> restraints_;
    std::unique_ptr<Pass> pass_;
    Regularized result_;
};

/// An error of more standard deviations than this is taken for design.
double gateFor(double favour);

/// Takes one step of restraint around each of `failed`: its own, or that of its neighbours if they lag behind.
/// \returns whether any could be raised.
bool restrain(const Layout& layout, std::span<const int> failed, std::vector<Restraint>& restraints);

/// All but the overrides that set the value of a regularity, or relate two faces.
Overrides withoutValues(Overrides overrides);

/// Lists those as unapplied.
/// \param why the solid failed with them.
void refuseValues(const Overrides& overrides, const std::string& why, std::vector<UnappliedOverride>& unapplied);

/// The id whose override with `Action::Keep` locks the patch that has this key.
DecisionId lockIdOf(uint64_t key);

}  // namespace brepair::regular

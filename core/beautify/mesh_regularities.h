#pragma once

#include <functional>
#include <unordered_map>

#include "core/beautify/clean_up.h"
#include "core/beautify/regularize.h"
#include "core/geometry/memo.h"
#include "core/recognize/region.h"
#include "core/recognize/survey.h"

namespace brepair::regular {

/// What its vertices say about the surface of each region; nothing if it is free-form or stays as facets.
Observed observe(const Survey& survey, const Segmentation& segmentation, double gate);

/// The regularities of a mesh's layout, by the ids of its patches.
struct RegularSurfaces {
    std::unordered_map<Layout::Id, Surface> exact;
    std::unordered_map<Layout::Id, Surface> wished;       ///< Those that the values of the overrides then move.
    std::set<std::pair<Layout::Id, Layout::Id>> tangent;  ///< The lesser first.
    double wishedMove = 0;                                ///< As in `Regularized`, like the rest.
    std::vector<Decision> decisions;
    std::map<DecisionId, Restraint> barredAt;
    std::vector<UnappliedOverride> unapplied;

    /// For each border, whether it is tangent.
    std::vector<bool> tangenciesIn(const Layout& layout) const;
};

/// The layout of a mesh before any override of its regions or seams. It is made only if `key` is new.
struct PlainLayout {
    uint64_t key = 0;
    std::function<CleanedUp()> make;
    std::map<Layout::Id, Restraint> restraints;
};

/// Solves for the regularities of the plain layout, or finds that in `memo`. A patch of `edited` that is the same there
/// takes its surface from that, bit for bit. The others are made regular among their neighbours, which stay put. So an
/// override of one face moves no other.
/// \param favour as for `Regularizer`.
/// \throws OutOfTime
RegularSurfaces regularizeMesh(const PlainLayout& plain, const CleanedUp& edited, double favour,
                               const Overrides& overrides, Memo& memo, const TimeLimit& limit);

/// Solves some patches of a layout again with fewer regularities. All others stay as `regular` has them.
/// \param restraints for each patch; those with one are solved.
/// \returns the surface of each patch.
std::vector<Surface> relax(const CleanedUp& fitted, const std::vector<Surface>& regular,
                           const std::vector<Restraint>& restraints, double favour, const Overrides& overrides);

}  // namespace brepair::regular
